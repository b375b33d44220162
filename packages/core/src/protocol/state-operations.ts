// What a client can ask of a workspace's keys and tool calls. SQLite loads with the first write.
import { STATE_READS, STATE_WRITES, type State, type StateCall } from '../agentfs/state-calls.ts';
import type { WorkspaceHost } from '../workspace/host.ts';
import { callState } from './named-calls.ts';
import { Declare } from './operation.ts';

const reading = new Declare<WorkspaceHost>({ prepare: (host) => host.loadStateIfAny() });
const writing = new Declare<WorkspaceHost>({
  prepare: (host) => host.state.load(),
  commit: (host, work) => host.commit(host.state.value, work),
});

const nothing = (): undefined => undefined;
const none = (): never[] => [];

/** What a workspace with no database answers, so that reading creates none. */
const NO_STATE = {
  kv: { get: nothing, list: none, entries: none },
  tools: { get: nothing, getByName: none, getRecent: none, getStats: none, list: none },
} satisfies {
  [Part in keyof State]: Pick<State[Part], (typeof STATE_READS)[Part][number] & keyof State[Part]>;
};

export const STATE_OPERATIONS = {
  readState: reading.read((host, ...call: StateCall) =>
    callState(STATE_READS, host.state.loaded ?? NO_STATE, call),
  ),
  writeState: writing.write((host, ...call: StateCall) => {
    const result = callState(STATE_WRITES, host.state.value, call);
    const [part, , [first]] = call;
    if (part === 'kv') host.announce({ kind: 'kv', key: first as string });
    else host.announce({ kind: 'tools', callId: (result ?? first) as number });
    return result;
  }),
};
