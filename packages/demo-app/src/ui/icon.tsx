import type { VNode } from 'preact';

const circle = (x: number, y: number, r: number): string =>
  `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;

const PATHS = {
  alert: 'M8 2 1.5 13.5h13zM8 6.5v3M8 11.5v.1',
  branch: `${circle(4.5, 3.2, 1.7)}${circle(4.5, 12.8, 1.7)}${circle(11.5, 12.8, 1.7)}M4.5 5v6M4.5 5c0 4 7 1.5 7 6`,
  chat: 'M2 3h12v8H7.5L4.5 13.5V11H2z',
  check: 'm3 8.5 3.2 3L13 4.5',
  close: 'm4 4 8 8M12 4l-8 8',
  code: 'M5.5 4.5 2 8l3.5 3.5M10.5 4.5 14 8l-3.5 3.5',
  compare: 'M2 3h12v10H2zM8 3v10',
  copy: 'M5.5 5.5h8v8h-8zM10.5 3.5v-1h-8v8h1',
  database: 'M3 4c0-2.4 10-2.4 10 0S3 6.4 3 4v8c0 2.4 10 2.4 10 0V4M3 8c0 2.4 10 2.4 10 0',
  down: 'm4.5 6.5 3.5 3.5 3.5-3.5',
  download: 'M8 2v8M4.8 7 8 10.2 11.2 7M2.5 11v2.5h11V11',
  edit: 'm2.5 13.5.7-3.2 7.8-7.8 2.5 2.5-7.8 7.8zM9.5 4l2.5 2.5',
  end: 'M8 2.5v8M4.8 7.5 8 10.7l3.2-3.2M3.5 13.5h9',
  file: 'M3.5 2h6l3 3v9h-9zM9 2v3.5h3.5',
  folder: 'M2 3.5h4.2L7.7 5H14v8H2z',
  hide: 'M1.5 8c3-5.3 10-5.3 13 0-3 5.3-10 5.3-13 0M3 13.5l10-11',
  keyboard: 'M1.5 4h13v8.5h-13zM4.5 7h.1M8 7h.1M11.5 7h.1M5 9.8h6',
  left: 'M9.5 4.5 6 8l3.5 3.5',
  layers: 'M8 2 2 5.2l6 3.2 6-3.2zM2 8.2l6 3.2 6-3.2M2 11.2l6 3.2 6-3.2',
  link: 'M7 4.5 8.2 3.3a3.2 3.2 0 0 1 4.5 4.5L11.5 9M9 11.5l-1.2 1.2a3.2 3.2 0 0 1-4.5-4.5L4.5 7M6 10l4-4',
  list: 'M2.5 4h11M2.5 8h11M2.5 12h11',
  lock: 'M3.5 7h9v6.5h-9zM5.5 7V5a2.5 2.5 0 0 1 5 0v2',
  moon: 'M13.5 9.5A5.8 5.8 0 1 1 6.5 2.5a5.2 5.2 0 0 0 7 7',
  more: `${circle(3.5, 8, 0.5)}${circle(8, 8, 0.5)}${circle(12.5, 8, 0.5)}`,
  plus: 'M8 3v10M3 8h10',
  result: 'M3.5 3v6.5h9M9.5 6.5l3 3-3 3',
  rewind: 'M3 3v3.5h3.5M3.3 6.3A5.2 5.2 0 1 1 3 9.5',
  right: 'M6.5 4.5 10 8l-3.5 3.5',
  search: `${circle(7, 7, 4.5)}M10.5 10.5 14 14`,
  start: 'M8 13.5v-8M4.8 8.5 8 5.3l3.2 3.2M3.5 2.5h9',
  sun: `${circle(8, 8, 2.8)}M8 1.5v1M8 13.5v1M1.5 8h1M13.5 8h1M3.4 3.4l.7.7M11.9 11.9l.7.7M3.4 12.6l.7-.7M11.9 4.1l.7-.7`,
  terminal: 'm3 4.5 3.5 3.5L3 11.5M8.5 12H13',
  trash: 'M2.5 4.5h11M6 4.5v-2h4v2M4 4.5l.6 9h6.8l.6-9',
  up: 'm4.5 9.5 3.5-3.5 3.5 3.5',
  upload: 'M8 10.5v-8M4.8 5.5 8 2.3l3.2 3.2M2.5 11v2.5h11V11',
};

export type IconName = keyof typeof PATHS;

export function Icon({ name, size = 16 }: { name: IconName; size?: number }): VNode {
  return (
    <svg
      class="icon"
      width={size}
      height={size}
      viewBox="0 0 16 16"
      fill="none"
      stroke="currentColor"
      stroke-width="1.4"
      stroke-linecap="round"
      stroke-linejoin="round"
      aria-hidden="true"
    >
      <path d={PATHS[name]} />
    </svg>
  );
}
