"""Systems of units and crews, and the state diagrams that are made from them."""
