/** The compressor needs `eval`. This one failure also proves that the policy reached the worker. */
export const FAILURES_WITHOUT_EVAL = [
  'equal payloads are stored once, and compressed: Expected the compression to be "zstd", but it is "none".',
];
