// The parts of workerd's API that are used here. Cloudflare's own types fit them.

export type StorageValue = null | number | string | ArrayBuffer;

/** A Durable Object's `ctx.storage`. Its class must be one of `new_sqlite_classes`. */
export interface ObjectStorage {
  readonly sql: {
    exec(
      statement: string,
      ...parameters: unknown[]
    ): { columnNames: string[]; raw(): Iterable<StorageValue[]> };
  };
  transactionSync<T>(work: () => T): T;
}

export interface HibernatingSocket {
  send(message: Uint8Array): void;
  close(code?: number, reason?: string): void;
  serializeAttachment(value: unknown): void;
  deserializeAttachment(): unknown;
}

/** A Durable Object's `ctx`. */
export interface ObjectState {
  readonly storage: ObjectStorage;
  acceptWebSocket(socket: HibernatingSocket, tags?: string[]): void;
  getWebSockets(tag?: string): HibernatingSocket[];
}

declare const WebSocketPair: new () => { 0: unknown; 1: HibernatingSocket & { accept(): void } };

/** The server's end of a new WebSocket, and the response that gives the client the other. */
export function upgrade(subprotocol: string | undefined): {
  socket: HibernatingSocket & { accept(): void };
  response: Response;
} {
  const { 0: webSocket, 1: socket } = new WebSocketPair();
  const headers = subprotocol === undefined ? undefined : { 'sec-websocket-protocol': subprotocol };
  return {
    socket,
    response: new Response(null, { status: 101, headers, webSocket } as ResponseInit),
  };
}
