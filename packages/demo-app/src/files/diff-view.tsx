import './text-view.css';
import type { FileChange, Files } from 'offshoot';
import type { VNode } from 'preact';
import { Picture } from '../messages/picture.tsx';
import { Pending } from '../ui/split.tsx';
import { useAsync } from '../ui/use-async.ts';
import { VirtualList } from '../ui/virtual-list/virtual-list.tsx';
import { ChangeMark } from './change-mark.tsx';
import { MAX_TEXT_BYTES, readContent, type Content } from './content.ts';
import { diffLines, type DiffLine } from './diff-lines.ts';
import { entryFacts } from './entry-facts.ts';
import { printable } from './paths.ts';
import { LINE_HEIGHT } from './text-view.tsx';

const MAX_LINE_LENGTH = 5000;

/** Two trees and what differs between them. An absent tree has no files. */
export interface Comparison {
  before?: Files;
  after?: Files;
  changes: readonly FileChange[];
}

function textOf(content: Content | undefined): string | undefined {
  if (!content) return '';
  if (content.target !== undefined) return `A link to ${printable(content.target)}\n`;
  return content.stat.size <= MAX_TEXT_BYTES ? content.text : undefined;
}

/** How one entry differs: line by line if it is text, and otherwise side by side. */
export function DiffView({
  comparison,
  change,
}: {
  comparison: Comparison;
  change: FileChange;
}): VNode {
  const { path, kind } = change;
  const { value, error } = useAsync(async () => {
    const read = async (
      files: Files | undefined,
      isThere: boolean,
    ): Promise<Content | undefined> => (files && isThere ? readContent(files, path) : undefined);
    const [before, after] = await Promise.all([
      read(comparison.before, kind !== 'added'),
      read(comparison.after, kind !== 'deleted'),
    ]);
    const [from, to] = [textOf(before), textOf(after)];
    const isText = from !== undefined && to !== undefined;
    return { path, before, after, isText, lines: isText ? diffLines(from, to) : undefined };
  }, [comparison, change]);

  return (
    <>
      <header class="bar tool-bar">
        <ChangeMark kind={kind} />
        <h3 class="truncate" title={printable(path)}>
          {printable(path)}
        </h3>
      </header>
      {!value ? (
        <Pending error={error} />
      ) : value.lines?.length ? (
        <Lines key={value.path} lines={value.lines} />
      ) : (
        <div class="sheet">
          {value.isText && kind === 'changed' && (
            <p>
              {value.lines ? 'The text is the same.' : 'Too much differs to match the lines up.'}
            </p>
          )}
          <Side title="Before" content={value.before} />
          <Side title="After" content={value.after} />
        </div>
      )}
    </>
  );
}

function Side({ title, content }: { title: string; content?: Content }): VNode {
  const image = content?.image;
  return (
    <section>
      <h3>{title}</h3>
      <p class="muted">{content ? entryFacts(content.stat) : 'Not there'}</p>
      {image && (
        <Picture image={{ kind: 'image', mediaType: image.mediaType, data: image.bytes }} />
      )}
    </section>
  );
}

function Lines({ lines }: { lines: DiffLine[] }): VNode {
  const highest = lines.reduce(
    (most, line) => Math.max(most, line.before ?? 0, line.after ?? 0),
    0,
  );
  const renderRow = (index: number): VNode | undefined => {
    const line = lines[index];
    if (!line) return undefined;
    const { sign, text, before, after } = line;
    return (
      <div class="code-line" data-sign={sign}>
        <span class="line-number" data-number={before} />
        <span class="line-number" data-number={after} />
        <span>
          {sign === '@' ? '⋯' : sign} {text.slice(0, MAX_LINE_LENGTH)}
          {text.length > MAX_LINE_LENGTH && '…'}
        </span>
      </div>
    );
  };
  return (
    <VirtualList
      count={lines.length}
      estimate={LINE_HEIGHT}
      renderRow={renderRow}
      attributes={{
        role: 'document',
        'aria-label': 'Diff',
        style: { '--digits': String(highest).length },
      }}
    />
  );
}
