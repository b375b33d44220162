import type { RefObject } from 'preact';
import { useLayoutEffect } from 'preact/hooks';

const NAME = 'search';
const MAX_MARKS = 2000;

/** Matches the text as it is, in any case. */
export function patternOf(text: string): RegExp {
  return new RegExp(text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), 'gi');
}

/** Paints the matches in an element without changing its content, where the browser can. */
export function useHighlight(container: RefObject<Element | null>, text: string | undefined): void {
  useLayoutEffect(() => {
    const element = container.current;
    if (!element || !text || !('highlights' in CSS)) return undefined;
    const pattern = patternOf(text);
    const paint = (): void => {
      const highlight = new Highlight();
      const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
      for (let node = walker.nextNode(); node; node = walker.nextNode()) {
        for (const { index, 0: match } of node.nodeValue?.matchAll(pattern) ?? []) {
          if (highlight.size >= MAX_MARKS) break;
          const ends = { startOffset: index, endOffset: index + match.length };
          highlight.add(new StaticRange({ startContainer: node, endContainer: node, ...ends }));
        }
      }
      CSS.highlights.set(NAME, highlight);
    };
    const observer = new MutationObserver(paint);
    observer.observe(element, { childList: true, characterData: true, subtree: true });
    paint();
    return () => {
      observer.disconnect();
      CSS.highlights.delete(NAME);
    };
  }, [container, text]);
}
