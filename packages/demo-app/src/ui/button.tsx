import './button.css';
import type { ComponentChildren, VNode } from 'preact';
import { Icon, type IconName } from './icon.tsx';

interface ButtonProps {
  children?: ComponentChildren;
  icon?: IconName;
  /** Names a button that shows only an icon, or whose text a narrow screen hides. */
  label?: string;
  /** The key that does the same, for the tooltip. */
  shortcut?: string;
  look?: 'plain' | 'quiet' | 'primary' | 'danger';
  type?: 'button' | 'submit';
  class?: string;
  disabled?: boolean;
  pressed?: boolean;
  autofocus?: boolean;
  tabIndex?: number;
  onClick?: () => void;
}

export function Button(props: ButtonProps): VNode {
  const { children, icon, label, shortcut, pressed, look, type = 'button', ...rest } = props;
  const iconOnly = children === undefined;
  const classes = ['button', look ?? (iconOnly ? 'quiet' : 'plain'), iconOnly && 'square'];
  return (
    <button
      {...rest}
      type={type}
      class={[...classes, props.class].filter(Boolean).join(' ')}
      aria-label={label}
      aria-pressed={pressed}
      title={label && shortcut ? `${label} (${shortcut})` : label}
    >
      {icon && <Icon name={icon} />}
      {!iconOnly && <span class="button-text">{children}</span>}
    </button>
  );
}

interface SegmentsProps<T> {
  label: string;
  options: readonly (readonly [value: T, text: string])[];
  value: T;
  onChange: (value: T) => void;
}

/** A row of buttons of which one is pressed. */
export function Segments<T>({ label, options, value, onChange }: SegmentsProps<T>): VNode {
  return (
    <div class="segments" role="group" aria-label={label}>
      {options.map(([option, text]) => (
        <Button
          key={String(option)}
          look="quiet"
          pressed={option === value}
          onClick={() => onChange(option)}
        >
          {text}
        </Button>
      ))}
    </div>
  );
}
