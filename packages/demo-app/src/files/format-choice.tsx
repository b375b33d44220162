import './format-choice.css';
import type { ImageFormat } from 'offshoot';
import type { VNode } from 'preact';
import { FORMATS } from './formats.ts';

interface FormatChoiceProps<Format> {
  formats: readonly Format[];
  value: Format;
  onChange: (format: Format) => void;
}

export function FormatChoice<Format extends ImageFormat>(props: FormatChoiceProps<Format>): VNode {
  return (
    <fieldset class="format-choice">
      <legend>Format</legend>
      {props.formats.map((format) => (
        <label key={format}>
          <input
            type="radio"
            name="format"
            checked={format === props.value}
            onChange={() => props.onChange(format)}
          />
          <strong>{FORMATS[format].name}</strong>
          <span class="muted">{FORMATS[format].about}</span>
        </label>
      ))}
    </fieldset>
  );
}
