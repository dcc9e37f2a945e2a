"""The paper's analyses, in a folder for each of its sections. The modules beside them serve every section.

Section 3, the score-driven model, has no exhibit. It is dhng.estimation.
"""
