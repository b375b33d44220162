const channel = new BroadcastChannel('offshoot-demo-handover');

/** Asks whichever tab of the demo has this workspace open to close it. */
export function askForHandover(name: string): void {
  channel.postMessage(name);
}

export function onHandoverRequest(listener: (name: unknown) => void): void {
  channel.addEventListener('message', (event) => listener(event.data));
}
