import { messageOf } from '../base/errors.ts';
import type { ToolCallLink } from './types.ts';

/** A tool log, be it synchronous or a workspace's. */
export interface CallRecorder {
  start(name: string, parameters?: unknown, link?: ToolCallLink): number | Promise<number>;
  success(id: number, result?: unknown): void | Promise<void>;
  error(id: number, error: string): void | Promise<void>;
}

/**
 * Wraps a function so that each call of it is logged, with its first argument as the parameters.
 * The start is durable before the function runs, and what it returns or throws is passed on.
 */
export function recordCalls<Arguments extends unknown[], Result>(
  tools: CallRecorder,
  name: string,
  tool: (...args: Arguments) => Result,
  link?: ToolCallLink,
): (...args: Arguments) => Promise<Awaited<Result>> {
  return async (...args): Promise<Awaited<Result>> => {
    const id = await tools.start(name, args[0], link);
    let result: Awaited<Result>;
    try {
      result = await tool(...args);
    } catch (error) {
      try {
        await tools.error(id, messageOf(error));
      } catch {
        // The tool's own error matters more, and the call stays in the log as pending.
      }
      throw error;
    }
    try {
      await tools.success(id, result);
    } catch (error) {
      // The tool has done its work, so a result that the log cannot hold must not fail the call.
      await tools.success(id, { unrecorded: messageOf(error) });
    }
    return result;
  };
}
