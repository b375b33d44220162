// How a WebSocket client shows its token. A page cannot set headers, but it can offer subprotocols.
import { fromHex, fromUtf8, toHex, toUtf8 } from '../../base/bytes.ts';

export const SUBPROTOCOL = 'offshoot.v1';
const TOKEN_PREFIX = 'offshoot.token.';
/**
 * A page is never told the status of a failed handshake. So a client that offers `SUBPROTOCOL`
 * is refused by opening the socket and closing it at once, with this code.
 */
export const REFUSED_CODE = 4401;

/** A web `Request` is one. */
export interface Handshake {
  url: string;
  headers: { get(name: string): string | null };
}

export function subprotocolsFor(token: string | undefined): string[] {
  return token ? [SUBPROTOCOL, TOKEN_PREFIX + toHex(toUtf8(token))] : [SUBPROTOCOL];
}

function offeredIn({ headers }: Handshake): string[] {
  return (headers.get('sec-websocket-protocol') ?? '').split(',').map((name) => name.trim());
}

export function offersSubprotocol(request: Handshake): boolean {
  return offeredIn(request).includes(SUBPROTOCOL);
}

/** The token of a request: from `connectWorkspace`, `Authorization: Bearer`, or `?token=`. */
export function tokenOf(request: Handshake): string | undefined {
  const offered = offeredIn(request).find((name) => name.startsWith(TOKEN_PREFIX));
  const hex = offered?.slice(TOKEN_PREFIX.length) ?? '';
  if (/^(?:[0-9a-f]{2})+$/.test(hex)) return fromUtf8(fromHex(hex));
  const [, bearer] = /^Bearer +(.+)$/i.exec(request.headers.get('authorization') ?? '') ?? [];
  const [, query] = /\?([^#]*)/.exec(request.url) ?? [];
  return bearer ?? (new URLSearchParams(query).get('token') || undefined);
}

/**
 * Whether a request bears this token, in a time that does not tell how much of it matches. False if
 * `token` is empty or missing, so that a secret that was never set lets nobody in.
 */
export function hasToken(request: Handshake, token: string | undefined): boolean {
  if (!token) return false;
  const [given, wanted] = [toUtf8(tokenOf(request) ?? ''), toUtf8(token)];
  let difference = given.length ^ wanted.length;
  given.forEach((byte, at) => (difference |= byte ^ (wanted[at % wanted.length] as number)));
  return difference === 0;
}
