type Call = (...args: number[]) => number;

type Name =
  | `bind_${'blob' | 'double' | 'int' | 'null' | 'parameter_count' | 'text'}`
  | `column_${'blob' | 'bytes' | 'count' | 'double' | 'name' | 'type'}`
  | 'errmsg'
  | 'finalize'
  | 'get_autocommit'
  | 'limit'
  | 'open_v2'
  | 'prepare_v3'
  | 'progress_handler'
  | 'reset'
  | 'set_authorizer'
  | 'step'
  | 'stmt_readonly'
  | 'txn_state'
  | 'vfs_register';

/** The exports of sqlite3.wasm that are used. Pointers are numbers. See sqlite.org/c3ref. */
export interface CApi extends Record<`sqlite3_${Name}`, Call> {
  sqlite3_bind_int64(statement: number, index: number, value: bigint): number;
  sqlite3_column_int64(statement: number, index: number): bigint;
  /** `sqlite3_db_config`, whose variable arguments JavaScript cannot pass, for an `int` and a pointer. */
  sqlite3__wasm_db_config_ip: Call;
  malloc: Call;
  free: Call;
  __wasm_call_ctors(): void;
  __indirect_function_table: WebAssembly.Table;
}

export const RESULT = {
  ok: 0,
  noMemory: 7,
  readOnly: 8,
  interrupted: 9,
  ioError: 10,
  corrupt: 11,
  notFound: 12,
  full: 13,
  tooBig: 18,
  row: 100,
  done: 101,
  shortRead: 522,
} as const;

export const COLUMN = { integer: 1, float: 2, text: 3, blob: 4 } as const;

export const OPEN = { readOnly: 1, readWrite: 2, create: 4 } as const;
