scorecard:
  type: object
  additionalProperties: false
  properties:
    estimate: &rule
      type: object
      additionalProperties: false
      properties:
        match: &positive {type: number, exclusiveMinimum: 0}
        close: *positive
        drift: *positive
    standard_error: *rule
    likelihood: *rule
    rmse: *rule
    statistic: *rule
    simulation: *rule
report:
  type: object
  additionalProperties: false
  properties:
    pdflatex: {type: string, minLength: 1}
    star_levels:
      type: array
      minItems: 1
      maxItems: 3
      uniqueItems: true
      items: &level {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
    significance: *level
    files_listed: {type: integer, minimum: 1}
