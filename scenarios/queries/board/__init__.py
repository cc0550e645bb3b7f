"""What the board tells a planner. Students go by the alphas that they have today.

openings   which companies can take a student, and the further moves that make a plan good
effects    what a move does to pairs, to the evenness of each group, and to wishes
"""
