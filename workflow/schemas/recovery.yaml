recovery:
  type: object
  additionalProperties: false
  properties:
    seed: {type: integer, minimum: 0}
    parameters: {type: string}
    vix_error: {type: number, exclusiveMinimum: 0, maximum: 1}
    targets: {type: array, minItems: 1, uniqueItems: true, items: {enum: [vix, options]}}
    days: {type: integer, minimum: 250}
    batches: &count {type: integer, minimum: 1}
    samples_per_batch: *count
    level: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
