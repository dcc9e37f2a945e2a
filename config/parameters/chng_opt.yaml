# CHNG estimated on options, as published in Table 3.
format_version: 1
lambda: 2.828
omega: 0.0  # not published; inferred from the published log-likelihood of returns
beta: 0.713
alpha: 2.495e-6
gamma: 327.49
zeta: 0.224742  # log of the published eta, 1.252
sigma_e: 0.229
rho: 0.822
