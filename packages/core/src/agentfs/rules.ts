import { STATUS } from './find-calls.ts';
import {
  DIRECTORIES,
  HAS_VALID_NAME,
  IS_DIRECTORY,
  isType,
  TYPE_BITS,
  TYPE_MASK,
} from './inode.ts';
import { ROOT_INO, type Schema } from './schema.ts';
import type { Table } from './tables.ts';

/** One consistency rule. Its query selects a sentence for each row that breaks it. */
export interface Rule {
  severity: 'error' | 'warning';
  query: string;
  /** A table that the database may lack, and a column of it. */
  needs?: [Table, string?];
}

const error = (query: string, table?: Table, column?: string): Rule => ({
  severity: 'error',
  query,
  needs: table && [table, column],
});
const warning: typeof error = (...args) => ({ ...error(...args), severity: 'warning' });

/** SQL for a stored text, short and quoted. */
const shown = (column: string): string => `json_quote(substr(CAST(${column} AS TEXT), 1, 200))`;
const say = (sentence: string, ...values: string[]): string =>
  `SELECT printf('${sentence}', ${values.join(', ')})`;
const sayOfEntry = (rest: string, ...values: string[]): string =>
  say(`the entry %s of directory %d ${rest}`, shown('d.name'), 'd.parent_ino', ...values);

const NAME_COUNTS = '(SELECT ino, count(*) AS names FROM fs_dentry GROUP BY ino)';
export const REACHABLE = `(WITH RECURSIVE reached(ino) AS (SELECT ${ROOT_INO} UNION
  SELECT d.ino FROM reached r JOIN fs_dentry d ON d.parent_ino = r.ino) SELECT ino FROM reached)`;

/** The entries that listings leave out. */
export const ENTRY_RULES: Rule[] = [
  error(`${sayOfEntry('refers to inode %d, which is missing.', 'd.ino')} FROM fs_dentry d
    WHERE d.ino NOT IN (SELECT ino FROM fs_inode)`),
  error(`${sayOfEntry('has a name that no path can hold.')} FROM fs_dentry d
    WHERE NOT ${HAS_VALID_NAME}`),
  error(`${say('directory %d has more than one name.', 'i.ino')} FROM ${NAME_COUNTS} n
    JOIN fs_inode i USING (ino) WHERE ${IS_DIRECTORY} AND n.names > (i.ino <> ${ROOT_INO})`),
];

const TREE_RULES: Rule[] = [
  error(`SELECT 'inode 1 is not there as the root directory.' WHERE 1 NOT IN ${DIRECTORIES}`),
  ...ENTRY_RULES,
  error(`${sayOfEntry('is in no directory that exists.')} FROM fs_dentry d
    WHERE d.parent_ino NOT IN ${DIRECTORIES}`),
  error(`${sayOfEntry('is there more than once.')} FROM fs_dentry d
    GROUP BY d.parent_ino, d.name HAVING count(*) > 1`),
  error(`${say('inode %d has the mode %o, which is of no type.', 'ino', 'mode')} FROM fs_inode
    WHERE (mode & ${TYPE_MASK}) NOT IN (${Object.values(TYPE_BITS).join(', ')})`),
  error(`${say('inode %d has no name.', 'ino')} FROM fs_inode
    WHERE ino <> ${ROOT_INO} AND ino NOT IN (SELECT ino FROM fs_dentry)`),
  error(`${say('directory %d cannot be reached from the root.', 'ino')} FROM fs_inode i
    WHERE ${IS_DIRECTORY} AND ino IN (SELECT ino FROM fs_dentry) AND ino NOT IN ${REACHABLE}`),
  // Directories are left out: some programs count 1 for each, and some count as Unix does.
  error(
    `${say('inode %d has %d names, but a link count of %d.', 'ino', 'n.names', 'i.nlink')}
     FROM ${NAME_COUNTS} n JOIN fs_inode i USING (ino)
     WHERE NOT ${IS_DIRECTORY} AND i.nlink <> n.names`,
    'fs_inode',
    'nlink',
  ),
  error(`${say('inode %d has a size or a time that is no valid number.', 'ino')} FROM fs_inode
    WHERE typeof(size) <> 'integer' OR size < 0 OR max(atime, mtime, ctime) >= ''`),
  warning(
    `${say('inode %d has nanoseconds outside 0 to 999,999,999.', 'ino')} FROM fs_inode
     WHERE min(atime_nsec, mtime_nsec, ctime_nsec) < 0
       OR max(atime_nsec, mtime_nsec, ctime_nsec) > 999999999`,
    'fs_inode',
    'ctime_nsec',
  ),
  error(
    `${say('the symlink at inode %d has no target.', 'ino')} FROM fs_inode i
     WHERE ${isType('symlink')} AND ino NOT IN (SELECT ino FROM fs_symlink)`,
    'fs_symlink',
  ),
  warning(
    `${say('inode %d is no symlink, but has a target.', 'ino')} FROM fs_symlink
     WHERE ino NOT IN (SELECT ino FROM fs_inode i WHERE ${isType('symlink')})`,
    'fs_symlink',
  ),
];

/** `length` of a blob reads none of its bytes, which a cast would. */
export const CHUNK_BYTES =
  "CASE typeof(c.data) WHEN 'blob' THEN length(c.data) ELSE length(CAST(c.data AS BLOB)) END";

/** SQL that tests whether the chunk `c` does not fit the file `i`. */
export function isBadChunk({ version, chunkSize }: Schema): string {
  const place = version === '0.0' ? 'c."offset"' : 'c.chunk_index';
  const start = version === '0.0' ? place : `${place} * ${chunkSize}`;
  return `(c.data IS NULL OR typeof(${place}) <> 'integer' OR ${place} < 0
    OR ${start} + ${CHUNK_BYTES} > i.size
    OR ${version === '0.0' ? '0' : `${CHUNK_BYTES} > ${chunkSize}`})`;
}

export const STORED_BYTES = `(SELECT total(${CHUNK_BYTES}) FROM fs_data c WHERE c.ino = i.ino)`;

function contentRules(schema: Schema): Rule[] {
  const sizes = ['i.ino', 'i.size', STORED_BYTES];
  return [
    error(`${say('inode %d has chunks, but is missing or no regular file.', 'ino')} FROM fs_data
      WHERE ino NOT IN (SELECT ino FROM fs_inode i WHERE ${isType('file')}) GROUP BY ino`),
    error(`${say('inode %d has a size of %d, but chunks of %d bytes that do not fit it.', ...sizes)}
      FROM fs_inode i WHERE ${isType('file')} AND (${STORED_BYTES} > i.size
        OR EXISTS (SELECT 1 FROM fs_data c WHERE c.ino = i.ino AND ${isBadChunk(schema)}))`),
    // agentfs-sdk's truncate leaves such files.
    warning(`${say('inode %d has a size of %d, but chunks of %d bytes. The rest reads as zeros.', ...sizes)}
      FROM fs_inode i WHERE ${isType('file')} AND ${STORED_BYTES} < i.size`),
  ];
}

const OVERLAY_RULES: Rule[] = [
  error(
    `${say('the whiteout %s is no normalized absolute path.', shown('path'))} FROM fs_whiteout
     WHERE typeof(path) <> 'text' OR path <> '/' AND (substr(path, 1, 1) <> '/'
       OR instr(path || '/', '//') OR instr(path || '/', '/./') OR instr(path || '/', '/../'))`,
    'fs_whiteout',
  ),
  // Trimming all characters but `/` from the right leaves the parent and a slash.
  error(
    `${say('the whiteout %s has the wrong parent_path.', shown('path'))} FROM fs_whiteout
     WHERE parent_path <> '' AND rtrim(path, replace(path, '/', ''))
       <> CASE parent_path WHEN '/' THEN '/' ELSE parent_path || '/' END`,
    'fs_whiteout',
    'parent_path',
  ),
  warning(
    `${say('inode %d has an origin, but is missing.', 'delta_ino')} FROM fs_origin
     WHERE delta_ino NOT IN (SELECT ino FROM fs_inode)`,
    'fs_origin',
  ),
];

export const isJson = (column: string): string => `json_valid(CAST(${column} AS TEXT))`;

const ofCalls = (severity: typeof error, finding: string, where: string): Rule =>
  severity(
    `${say(`tool call %d ${finding}`, 'id')} FROM tool_calls c WHERE ${where}`,
    'tool_calls',
  );

const STATE_RULES: Rule[] = [
  error(
    `${say('the value of the key %s is not JSON.', shown('key'))} FROM kv_store
     WHERE ${isJson('value')} IS NOT 1`,
    'kv_store',
  ),
  error(
    `${say('the key %s is there more than once, or is no text.', shown('key'))} FROM kv_store
     GROUP BY key HAVING count(*) > 1 OR typeof(key) <> 'text'`,
    'kv_store',
  ),
  warning(
    `${say('the times of the key %s are not seconds since 1970.', shown('key'))} FROM kv_store
     WHERE typeof(created_at) <> 'integer' OR typeof(updated_at) <> 'integer'
       OR max(created_at, updated_at) > 1e11`,
    'kv_store',
  ),
  ofCalls(
    error,
    'has parameters or a result that is not JSON.',
    `NOT ${isJson('parameters')} OR NOT ${isJson('result')}`,
  ),
  ofCalls(warning, 'was logged before it completed.', 'completed_at IS NULL'),
  ofCalls(
    warning,
    'should have either a result or an error.',
    `${STATUS} <> 'pending' AND (result IS NULL) = (error IS NULL)`,
  ),
  ofCalls(
    warning,
    'has a duration_ms that is not the difference of its times.',
    'completed_at IS NOT NULL AND duration_ms IS NOT (completed_at - started_at) * 1000',
  ),
];

/** The rules of the specification that apply to a schema and that SQL can check. */
export function rulesFor(schema: Schema): Rule[] {
  return [...TREE_RULES, ...contentRules(schema), ...OVERLAY_RULES, ...STATE_RULES].filter(
    ({ needs }) => !needs || schema.has(...needs),
  );
}
