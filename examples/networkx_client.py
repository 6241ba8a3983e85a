"""Sends a networkx graph to a running server: python examples/networkx_client.py [http://127.0.0.1:8080]"""

import json
import sys
from urllib.request import Request, urlopen

import networkx as nx

server = sys.argv[1] if len(sys.argv) > 1 else "http://127.0.0.1:8080"

# Exams with their lengths in minutes. Two that share a student cannot be in the same sitting.
minutes = {"algebra": 180, "biology": 60, "chemistry": 60, "drawing": 180, "economics": 90}
shared = [("algebra", "biology"), ("biology", "chemistry"), ("chemistry", "drawing"), ("drawing", "economics")]
exams = nx.from_edgelist(shared)
nx.set_node_attributes(exams, minutes, "duration")

body = json.dumps(nx.node_link_data(exams)).encode()
with urlopen(Request(f"{server}/v1/max-coloring?time_limit_ms=5000", body)) as response:
    answer = json.load(response)

print(f"{answer['objective']} minutes in all ({answer['status']})")
for batch in answer["solution"]["batches"]:
    print(f"from minute {batch['start']}: {', '.join(batch['members'])}")
