/** What the demo's tabs tell each other about a workspace. */
export interface TabMessage {
  /** `opening` is answered with `held` by the tab that has it. `wanted` asks that tab to let go. */
  kind: 'opening' | 'held' | 'wanted';
  name: string;
}

const channel = new BroadcastChannel('offshoot-demo-handover');

export function tellOtherTabs(message: TabMessage): void {
  channel.postMessage(message);
}

export function listenToOtherTabs(listener: (message: TabMessage) => void): void {
  channel.addEventListener('message', ({ data }: MessageEvent<TabMessage>) => listener(data));
}
