import type { ComponentType, VNode } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { amendImageRoute, imageRoute } from '../app/navigation.ts';
import { Button } from '../ui/button.tsx';
import { ErrorText } from '../ui/error-text.tsx';
import { count } from '../ui/format.ts';
import { Notice } from '../ui/notice.tsx';
import { attempt } from '../ui/toasts.tsx';
import { useShortcuts } from '../ui/use-shortcuts.ts';
import { KeysTab } from './agentfs/keys-tab.tsx';
import { OverlayTab } from './agentfs/overlay-tab.tsx';
import { SqlTab } from './agentfs/sql-tab.tsx';
import { ToolsTab } from './agentfs/tools-tab.tsx';
import { ByteMap } from './byte-map.tsx';
import { BytesTab } from './bytes-tab.tsx';
import { FilesTab } from './files-tab.tsx';
import { HistoryTab } from './history-tab.tsx';
import { askToSnapshot } from './image-actions.ts';
import { ImageBar } from './image-bar.tsx';
import type { ImageSession } from './image-session.ts';
import { BlocksTab } from './orbital/blocks-tab.tsx';
import { LogTab } from './orbital/log-tab.tsx';
import { VerifyTab } from './verify-tab.tsx';

type Tab = [key: string, text: string, view: ComponentType<{ session: ImageSession }>];

function ownTabs({ info: { value: info } }: ImageSession): Tab[] {
  switch (info.format) {
    case 'tcow':
      return [['history', 'Layers', HistoryTab]];
    case 'orbital':
      return [
        ['history', 'Snapshots', HistoryTab],
        ['log', 'Log', LogTab],
        ['blocks', 'Blocks', BlocksTab],
      ];
    case 'agentfs':
      return [
        ['keys', 'Keys', KeysTab],
        ['tools', 'Tool calls', ToolsTab],
        ['overlay', 'Overlay', OverlayTab],
        ['sql', 'SQL', SqlTab],
      ];
    default:
      return [];
  }
}

export function ImageView({ session }: { session: ImageSession }): VNode {
  const tabs: Tab[] = [
    ['', 'Files', FilesTab],
    ...ownTabs(session),
    ['bytes', 'Bytes', BytesTab],
    ['verify', 'Verify', VerifyTab],
  ];
  const shown = tabs.find(([key]) => key === imageRoute.value.tab);
  const [shownKey, , View] = shown ?? ['', '', FilesTab];
  const show = (tab: string) => (): void =>
    amendImageRoute({ tab, item: undefined, search: undefined });
  const step = (by: number) => (): void => {
    const ids = [...session.versions.peek().map(({ id }) => id), undefined];
    const at = ids.indexOf(session.knownVersion(imageRoute.peek().version)) + by;
    if (at >= 0 && at < ids.length) amendImageRoute({ version: ids[at] }, 'replace');
  };
  useShortcuts({
    ...Object.fromEntries(tabs.map(([key], at) => [at + 1, show(key)])),
    '[': step(-1),
    ']': step(1),
  });
  useLayoutEffect(() => {
    document.title = `${session.name} · Offshoot`;
    return () => void (document.title = 'Offshoot');
  }, [session]);
  return (
    <>
      <ImageBar session={session} />
      <nav class="tabs" aria-label="Views of the image">
        {tabs.map(([key, text]) => (
          <button
            key={key}
            type="button"
            aria-current={key === shownKey ? 'page' : undefined}
            onClick={show(key)}
          >
            {text}
          </button>
        ))}
      </nav>
      {shownKey !== 'verify' && <OpeningProblems session={session} />}
      <Unflushed session={session} />
      <div class="tab-content">
        <View session={session} />
      </div>
      <ByteMap session={session} />
    </>
  );
}

function OpeningProblems({ session }: { session: ImageSession }): VNode | null {
  const { problems } = session.info.value;
  const worst = problems.find(({ severity }) => severity === 'error') ?? problems[0];
  if (!worst) return null;
  return (
    <Notice
      banner
      tone={worst.severity === 'error' ? 'danger' : 'warning'}
      actions={<Button onClick={() => amendImageRoute({ tab: 'verify' })}>Details</Button>}
    >
      <ErrorText text={worst.message} />{' '}
      {problems.length > 1 && `And ${count(problems.length - 1, 'more problem')}.`}
    </Notice>
  );
}

function Unflushed({ session }: { session: ImageSession }): VNode | null {
  if (!session.isUnflushed) return null;
  return (
    <Notice
      banner
      tone="warning"
      actions={
        <>
          <Button onClick={() => attempt(session.image.flush())}>Flush</Button>
          <Button onClick={() => askToSnapshot(session)}>Snapshot…</Button>
        </>
      }
    >
      Your changes are only in memory. TCOW saves them as a layer when you flush, take a snapshot or
      open another image.
    </Notice>
  );
}
