import type { Files } from 'offshoot';
import type { VNode } from 'preact';
import { useCallback, useMemo, useState } from 'preact/hooks';
import { Picture } from '../messages/picture.tsx';
import { Segments } from '../ui/button.tsx';
import { formatBytes } from '../ui/format.ts';
import { Notice } from '../ui/notice.tsx';
import { MAX_TEXT_BYTES, type Content } from './content.ts';
import { entryFacts } from './entry-facts.ts';
import { HexView } from './hex-view.tsx';
import { indentJson } from './indent-json.ts';
import { nameOf, printable } from './paths.ts';
import { TextView } from './text-view.tsx';

type Mode = 'Image' | 'JSON' | 'Text' | 'Hex';

/** An entry in the ways that suit it. HTML and SVG are text here like any other. */
export function ContentView(props: { files: Files; path: string; content: Content }): VNode {
  const { files, path, content } = props;
  const { stat, text, image, target } = content;
  const json = useMemo(() => (text === undefined ? undefined : indentJson(text)), [text]);
  const read = useCallback(
    (at: number, size: number) => files.readRange(path, at, size),
    [files, path, content],
  );
  const fits = {
    Image: !!image,
    JSON: !!json,
    Text: text !== undefined,
    Hex: stat.type === 'file',
  };
  const modes = (Object.keys(fits) as Mode[]).filter((mode) => fits[mode]);
  const [chosen, setChosen] = useState<Mode>();
  const mode = chosen && fits[chosen] ? chosen : modes[0];
  const extension = nameOf(path).split('.').at(-1)?.toLowerCase() ?? '';
  return (
    <>
      <div class="bar tool-bar entry-facts">
        <span class="muted">{entryFacts(stat)}</span>
        {modes.length > 1 && (
          <Segments
            label="Show as"
            options={modes.map((name) => [name, name] as const)}
            value={mode}
            onChange={setChosen}
          />
        )}
      </div>
      {target !== undefined && (
        <p class="pane-note">
          A link to <code>{printable(target)}</code>
        </p>
      )}
      {mode === 'Image' && image && (
        <div class="sheet image-view">
          <Picture image={{ kind: 'image', mediaType: image.mediaType, data: image.bytes }} />
        </div>
      )}
      {mode === 'JSON' && <TextView text={json ?? ''} language="json" />}
      {mode === 'Text' && stat.size > MAX_TEXT_BYTES && (
        <Notice banner tone="warning">
          This is the first {formatBytes(MAX_TEXT_BYTES)}. The hex view and a download have it all.
        </Notice>
      )}
      {mode === 'Text' &&
        (text ? <TextView text={text} language={extension} /> : <p class="pane-note">Empty.</p>)}
      {mode === 'Hex' && <HexView size={stat.size} read={read} />}
    </>
  );
}
