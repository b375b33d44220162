import './text-view.css';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { useAsync } from '../ui/use-async.ts';
import { VirtualList } from '../ui/virtual-list/virtual-list.tsx';

export const LINE_HEIGHT = 19;
/** A longer line is drawn as several rows, so that a minified file scrolls like any other. */
const ROW_LENGTH = 2000;
/** Highlighting runs on the page, and its patterns are slow on long lines. */
const MAX_HIGHLIGHTED_LENGTH = 200_000;

interface Row {
  /** Absent where a line goes on. */
  number?: number;
  text: string;
}

function rowsOf(text: string): Row[] {
  const rows: Row[] = [];
  const pieces = new RegExp(`.{1,${ROW_LENGTH}}`, 'gsu');
  const lines = text.replace(/\n$/, '').split('\n');
  lines.forEach((line, index) => {
    const parts = line.length > ROW_LENGTH ? (line.match(pieces) ?? []) : [line];
    parts.forEach((part, at) => rows.push({ number: at ? undefined : index + 1, text: part }));
  });
  return rows;
}

/** Numbered lines of any number. `language` is a language's name, or a file's extension. */
export function TextView({ text, language }: { text: string; language: string }): VNode {
  const rows = useMemo(() => rowsOf(text), [text]);
  const { value: highlighted } = useAsync(async () => {
    if (text.length > MAX_HIGHLIGHTED_LENGTH || rows.some(({ number }) => !number))
      return undefined;
    const { tokenise } = await import('./syntax.ts');
    return { rows, lines: tokenise(text, language) };
  }, [rows, language]);
  const lines = highlighted?.rows === rows ? highlighted.lines : undefined;
  return (
    <VirtualList
      count={rows.length}
      estimate={LINE_HEIGHT}
      attributes={{
        role: 'document',
        'aria-label': 'Text',
        style: { '--digits': String(rows.length).length },
      }}
      renderRow={(index) => (
        <div class="code-line">
          <span class="line-number" data-number={rows[index]?.number} />
          <span>
            {lines?.[index]?.map(({ text, kind }, at) => (
              <span key={at} data-syntax={kind}>
                {text}
              </span>
            )) ?? rows[index]?.text}
          </span>
        </div>
      )}
    />
  );
}
