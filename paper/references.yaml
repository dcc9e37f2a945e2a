# In alphabetical order. The report lists those that its text cites. A data source has no year.
baker_wurgler:
  cited_as: Baker and Wurgler
  authors: Baker, M. and J. Wurgler
  year: 2006
  title: Investor sentiment and the cross-section of stock returns
  journal: Journal of Finance
  place: 61(4), 1645–1680
baker_bloom_davis:
  cited_as: Baker, Bloom and Davis
  authors: Baker, S. R., N. Bloom and S. J. Davis
  year: 2016
  title: Measuring economic policy uncertainty
  journal: Quarterly Journal of Economics
  place: 131(4), 1593–1636
fred:
  cited_as: FRED
  authors: Board of Governors of the Federal Reserve System
  title: 3-month Treasury bill secondary market rate, discount basis (DTB3)
  place: As published on FRED, Federal Reserve Bank of St. Louis, fred.stlouisfed.org
cboe:
  cited_as: Cboe
  authors: Cboe Global Markets
  title: Daily histories of the VIX and SKEW indices, and SPX option quotes
  place: www.cboe.com
christoffersen_heston_jacobs:
  cited_as: Christoffersen, Heston and Jacobs
  authors: Christoffersen, P., S. Heston and K. Jacobs
  year: 2013
  title: Capturing option anomalies with a variance-dependent pricing kernel
  journal: Review of Financial Studies
  place: 26(8), 1963–2006
creal_koopman_lucas:
  cited_as: Creal, Koopman and Lucas
  authors: Creal, D., S. J. Koopman and A. Lucas
  year: 2013
  title: Generalized autoregressive score models with applications
  journal: Journal of Applied Econometrics
  place: 28(5), 777–795
diebold_mariano:
  cited_as: Diebold and Mariano
  authors: Diebold, F. X. and R. S. Mariano
  year: 1995
  title: Comparing predictive accuracy
  journal: Journal of Business & Economic Statistics
  place: 13(3), 253–263
dumas_fleming_whaley:
  cited_as: Dumas, Fleming and Whaley
  authors: Dumas, B., J. Fleming and R. E. Whaley
  year: 1998
  title: "Implied volatility functions: Empirical tests"
  journal: Journal of Finance
  place: 53(6), 2059–2106
minneapolis_fed:
  cited_as: Minneapolis Fed
  authors: Federal Reserve Bank of Minneapolis
  title: Market-based probabilities
  place: www.minneapolisfed.org
philadelphia_fed:
  cited_as: Survey of Professional Forecasters
  authors: Federal Reserve Bank of Philadelphia
  title: Survey of Professional Forecasters, individual forecasts of unemployment and real GDP
  place: www.philadelphiafed.org
francois:
  cited_as: François, Galarneau-Vincent, Gauthier and Godin
  authors: François, P., R. Galarneau-Vincent, G. Gauthier and F. Godin
  year: 2022
  title: "Venturing into uncharted territory: An extensible implied volatility surface model"
  journal: Journal of Futures Markets
  place: 42(10), 1912–1940, doi:10.1002/fut.22364
hansen_tong:
  cited_as: Hansen and Tong
  authors: Hansen, P. R. and C. Tong
  year: 2026
  title: Option pricing with time-varying volatility risk aversion
  journal: Review of Financial Studies
  place: 39(3), 875–924, doi:10.1093/rfs/hhaf063
heston_nandi:
  cited_as: Heston and Nandi
  authors: Heston, S. L. and S. Nandi
  year: 2000
  title: A closed-form GARCH option valuation model
  journal: Review of Financial Studies
  place: 13(3), 585–625
hull_white:
  cited_as: Hull and White
  authors: Hull, J. and A. White
  year: 2017
  title: Optimal delta hedging for options
  journal: Journal of Banking & Finance
  place: 82, 180–190
newey_west:
  cited_as: Newey and West
  authors: Newey, W. K. and K. D. West
  year: 1987
  title: A simple, positive semi-definite, heteroskedasticity and autocorrelation consistent covariance matrix
  journal: Econometrica
  place: 55(3), 703–708
sp_dow_jones:
  cited_as: S&P Dow Jones Indices
  authors: S&P Dow Jones Indices
  title: Daily closes of the S&P 500 price and total return indices
  place: As published on Yahoo Finance, symbols ^GSPC and ^SP500TR
welch_goyal:
  cited_as: Welch and Goyal
  authors: Welch, I. and A. Goyal
  year: 2008
  title: A comprehensive look at the empirical performance of equity premium prediction
  journal: Review of Financial Studies
  place: 21(4), 1455–1508
