title: Option Pricing with Time-Varying Volatility Risk Aversion
subtitle: >-
  {% if market.is_papers %}A replication of Hansen and Tong{% else %}Hansen and Tong's study, repeated on
  {{ market.name }} data{% endif %}
byline: Written from one run of dhng {{ version }}
