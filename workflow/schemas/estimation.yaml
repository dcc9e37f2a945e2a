estimation:
  type: object
  additionalProperties: false
  properties:
    returns: {enum: [total, price]}
    omega: {enum: [free, zero]}
    vix_horizon: {type: integer, minimum: 1, maximum: 504}
    first_variance: {enum: [sample, stationary]}
    score: {enum: [exact, equal]}
    ar_order: {type: integer, minimum: 1, maximum: 6}
    ma_order: {type: integer, minimum: 0, maximum: 6}
    quadrature: {enum: [sinh, laguerre]}
    max_iterations: {type: integer, minimum: 1}
summary:
  type: object
  additionalProperties: false
  properties:
    returns: {enum: [total, price]}
