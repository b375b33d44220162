import type { VNode } from 'preact';
import { amendImageRoute, imageRoute } from '../../app/navigation.ts';
import { ToolLog } from '../../tools/tool-log.tsx';
import type { ImageSession } from '../image-session.ts';

export function ToolsTab({ session }: { session: ImageSession }): VNode {
  return (
    <ToolLog
      tools={session.image.tools}
      revision={session.revision.value}
      selectedId={Number(imageRoute.value.item)}
      onSelect={({ id }) => amendImageRoute({ item: String(id) }, 'replace')}
    />
  );
}
