import { BlockList, isIPv6 } from 'node:net';
import { invalid } from '@offshoot/core/base/arguments.ts';
import { OffshootError } from '@offshoot/core/base/errors.ts';
import { hasToken, type Handshake } from '@offshoot/core/protocol/binary/handshake.ts';

/** Who may connect to a server. */
export interface AccessOptions {
  /** Lets in the WebSocket clients that show it. */
  token?: string;
  /** Lets in the pages of these origins without a token. On loopback only. */
  origins?: readonly string[];
  /** Lets in every plain TCP client, since CXDB's protocol has no token. Default: on loopback only. */
  tcp?: boolean;
}

/** Who may connect. */
export interface Access {
  tcp: boolean;
  admits(request: Handshake): boolean;
}

/** `address` is numeric, so that a name cannot pass for loopback. */
export function isLoopback(address: string): boolean {
  const loopback = new BlockList();
  loopback.addSubnet('127.0.0.0', 8);
  loopback.addAddress('::1', 'ipv6');
  return loopback.check(address, isIPv6(address) ? 'ipv6' : 'ipv4');
}

function toOrigin(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  // An extension's origin has a scheme for which `URL.origin` is "null".
  if (url?.host && !url.host.includes('*') && url.pathname.length <= 1)
    return `${url.protocol}//${url.host}`;
  throw invalid(
    'An origin',
    'a scheme, a host and maybe a port, such as http://localhost:5173',
    text,
  );
}

export function accessAt(address: string, { token, origins = [], tcp }: AccessOptions): Access {
  // The text "false", from an environment variable, must not open the port to everyone.
  if (tcp !== undefined && typeof tcp !== 'boolean') throw invalid('`tcp`', 'true or false', tcp);
  if (!Array.isArray(origins)) throw invalid('`origins`', 'an array', origins);
  const isLocal = isLoopback(address);
  const allowed = new Set(origins.map(toOrigin));
  if (token !== undefined && (typeof token !== 'string' || token === '')) {
    throw new OffshootError('EINVAL', 'A token must be a string that is not empty.');
  }
  if (!isLocal && !token && !tcp) {
    throw new OffshootError(
      'EINVAL',
      `Other machines can reach ${address}, so it needs a token. Plain TCP has none, and must be allowed explicitly.`,
    );
  }
  if (!isLocal && allowed.size > 0) {
    throw new OffshootError(
      'EINVAL',
      `Other machines can reach ${address} and claim any origin. Give pages the token instead.`,
    );
  }
  return {
    tcp: tcp ?? isLocal,
    admits: (request) =>
      hasToken(request, token) || allowed.has(request.headers.get('origin') ?? ''),
  };
}
