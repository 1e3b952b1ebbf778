import { createContext, use, useId, type ReactNode } from 'react';
import styles from './field.module.css';
import { useFieldError } from './form.tsx';

export interface ControlProps {
  readonly id?: string;
  readonly 'aria-describedby'?: string;
  readonly 'aria-invalid'?: boolean;
}

const FieldContext = createContext<ControlProps>({});

/** What ties a control to the label, hint and error of the field around it. */
export function useControlProps(): ControlProps {
  return use(FieldContext);
}

interface FieldProps {
  readonly label: ReactNode;
  readonly hint?: ReactNode;
  /** The member of the request, whose errors show here. */
  readonly name?: string;
  readonly error?: ReactNode;
  readonly optional?: boolean;
  /** At the far end of the label's line. */
  readonly aside?: ReactNode;
  readonly children: ReactNode;
}

export function Field({ label, hint, name, error: given, optional, aside, children }: FieldProps): ReactNode {
  const id = useId();
  const fromForm = useFieldError(name);
  const error = given || fromForm;
  const describedBy = [error && `${id}-error`, hint && `${id}-hint`].filter((part) => typeof part === 'string');
  const control = { id, 'aria-describedby': describedBy.join(' ') || undefined, 'aria-invalid': Boolean(error) };
  return (
    <div className={styles.field}>
      <div className={styles.labelLine}>
        <label htmlFor={id} className={styles.label}>
          {label}
        </label>
        {optional && <span className={styles.hint}>Optional</span>}
      </div>
      <FieldContext value={control}>{children}</FieldContext>
      {aside && <div className={styles.aside}>{aside}</div>}
      {error && (
        <div id={`${id}-error`} role="alert" className={styles.error}>
          {error}
        </div>
      )}
      {hint && (
        <div id={`${id}-hint`} className={styles.hint}>
          {hint}
        </div>
      )}
    </div>
  );
}
