simulation:
  type: object
  additionalProperties: false
  properties:
    parameters: {enum: [published, estimated]}
    seed: {type: integer, minimum: 0}
    eta:
      type: object
      additionalProperties: false
      properties:
        low: &eta {type: number, minimum: 0.1, maximum: 10}
        high: *eta
    table:
      type: object
      additionalProperties: false
      properties:
        paths: &paths {type: integer, minimum: 10000}
        exact_paths: &exact_paths {type: integer, minimum: 1024}
        steps_per_month: {type: integer, minimum: 1, maximum: 30}
        quadrature: {enum: [sinh, laguerre]}
    figures:
      type: object
      additionalProperties: false
      properties:
        paths: *paths
        kernel_days: &days {type: integer, minimum: 2, maximum: 2520}
        days: *days
        kernel_eta: {enum: [held, random]}
    accuracy:
      type: object
      additionalProperties: false
      properties:
        paths: *exact_paths
        sigma_multiples: {type: array, minItems: 1, uniqueItems: true, items: {type: number, exclusiveMinimum: 0, maximum: 10}}
        days: {type: array, minItems: 2, uniqueItems: true, items: *days}
        distances: {type: array, minItems: 2, uniqueItems: true, items: {type: number, minimum: -20, maximum: 20}}
        drawn_models: {type: integer, minimum: 0}
    laguerre:
      type: object
      additionalProperties: false
      properties:
        days: {type: array, minItems: 1, uniqueItems: true, items: *days}
        h_multiples: {type: array, minItems: 1, uniqueItems: true, items: {type: number, exclusiveMinimum: 0}}
