title: Option Pricing with Time-Varying Volatility Risk Aversion
subtitle: >-
  {% if papers %}A replication of Hansen and Tong{% else %}Hansen and Tong's study, repeated on
  {{ market.name }} data{% endif %}
byline: Written from one run of dhng {{ version }}
