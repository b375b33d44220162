import { connectWorkspace, OffshootError, type Workspace } from 'offshoot';

/** A remote workspace goes by its address, and a local one may not be named like that. */
export function isRemote(name: string): boolean {
  return /^wss?:\/\//i.test(name);
}

const keyOf = (address: string): string => `offshoot.token.${address}`;
const tokens = new Map<string, string>();

/** Records the user's wish to connect. The token lasts as long as the tab, and is never in its URL. */
export function allowRemote(address: string, token: string): void {
  tokens.set(address, token);
  try {
    sessionStorage.setItem(keyOf(address), token);
  } catch {
    // Where storage is blocked, a reload asks again.
  }
}

function tokenFor(address: string): string | undefined {
  try {
    return tokens.get(address) ?? sessionStorage.getItem(keyOf(address)) ?? undefined;
  } catch {
    return undefined;
  }
}

/** A link alone must not make the page talk to a server. */
export async function openRemote(address: string): Promise<Workspace> {
  const token = tokenFor(address);
  if (token === undefined)
    throw new OffshootError(
      'EACCES',
      `This link names a workspace on ${address}. Nothing has been sent there.`,
    );
  return connectWorkspace(address, { token: token || undefined });
}
