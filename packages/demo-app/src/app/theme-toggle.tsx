import { effect } from '@preact/signals';
import type { VNode } from 'preact';
import { Button } from '../ui/button.tsx';
import { mediaQuery } from '../ui/media-query.ts';
import { savedChoice } from './saved-choice.ts';

const systemIsDark = mediaQuery('(prefers-color-scheme: dark)');

const theme = savedChoice('theme');
effect(() => {
  document.documentElement.dataset.theme = theme.value ?? 'system';
});

export function ThemeToggle(): VNode {
  const isDark = theme.value === undefined ? systemIsDark.value : theme.value === 'dark';
  const other = isDark ? 'light' : 'dark';
  // Switching back to what the system has means following the system again.
  const toggle = (): void => {
    theme.value = isDark === systemIsDark.value ? other : undefined;
  };
  return (
    <Button icon={isDark ? 'sun' : 'moon'} label={`Use the ${other} theme`} onClick={toggle} />
  );
}
