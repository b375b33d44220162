import './notice.css';
import type { ComponentChildren, VNode } from 'preact';
import { Icon, type IconName } from './icon.tsx';

interface NoticeProps {
  tone: 'good' | 'warning' | 'danger';
  /** Runs from edge to edge of its pane. */
  banner?: boolean;
  actions?: ComponentChildren;
  children: ComponentChildren;
}

/** A line or two that must not be missed. */
export function Notice({ tone, banner, actions, children }: NoticeProps): VNode {
  return (
    <div
      class={`notice ${tone} ${banner ? 'banner' : ''}`}
      role={tone === 'danger' ? 'alert' : 'status'}
    >
      <Icon name={tone === 'good' ? 'check' : 'alert'} />
      <div class="notice-text">{children}</div>
      {actions}
    </div>
  );
}

interface ScreenProps {
  icon: IconName;
  title: string;
  actions?: ComponentChildren;
  children?: ComponentChildren;
}

/** Fills a pane that has nothing else to show, and says why. */
export function Screen({ icon, title, actions, children }: ScreenProps): VNode {
  return (
    <div class="screen">
      <div class={icon === 'alert' ? 'screen-content failed' : 'screen-content'}>
        <Icon name={icon} size={28} />
        <h2>{title}</h2>
        {children}
        {actions && <div class="button-row">{actions}</div>}
      </div>
    </div>
  );
}
