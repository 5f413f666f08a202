"""Speed and memory, as ratios beside a peer in one run. Run them on an idle machine."""
