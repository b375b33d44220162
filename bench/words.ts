/** The vocabulary of the benchmark's messages, roughly from common to rare. */
export const WORDS =
  `the to a of and in is that it for this with not be on we as file if are you from
  test can an or by will but when error function value which now should so have then all at code
  return one type has each need there first new call line run change only name before after use
  check string data because into more also what does same let see case output result list path make
  method class object fix issue build import module field request response message user update read
  write create remove find open close start end set get add number empty missing default option
  config server client package version command argument parameter variable index key table query
  record cache buffer stream event handler state context token parser format schema branch commit
  merge patch review failure warning exception timeout retry thread process memory network socket
  header payload length offset range limit count total size array element property interface
  instance constructor callback promise iterator expression statement condition loop comment
  document example behaviour expected actual correct wrong invalid valid existing current previous
  following original different similar specific possible necessary available relevant simple
  directly already still instead however therefore otherwise probably exactly again without between
  through during while until inside outside above below looks seems shows means causes happens
  works fails passes returns throws contains requires depends handles expects matches converts
  reproduce investigate implement verify confirm ensure consider explain compare replace rename
  install deploy compile resolve validate serialize initialize migrate refactor directory repository
  dependency environment permission database transaction connection authentication session account
  customer invoice order payment address calendar schedule report summary template component layout
  window button render router endpoint middleware pipeline container cluster registry snapshot
  fixture assertion coverage regression precision rounding timestamp duration encoding unicode
  whitespace indentation boundary overflow recursion traceback workaround upstream deprecated
  compatibility documentation performance concurrency threshold fallback placeholder signature`.split(
    /\s+/,
  );
