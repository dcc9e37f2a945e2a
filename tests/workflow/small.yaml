# A whole run in about a minute: three years, and few paths.
sample: {start: "1995-01-03", end: "1997-12-31", split: "1996-12-31"}
simulation:
  table: {paths: 20000, exact_paths: 1024}
  figures: {paths: 20000, days: 42}
recovery: {days: 500, batches: 2, samples_per_batch: 2}
