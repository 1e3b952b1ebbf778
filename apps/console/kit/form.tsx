import { createContext, use, useCallback, useEffect, useLayoutEffect, useRef, useState, type ReactNode } from 'react';
import { ApiError, type ProblemItem } from '../api/api-error.ts';
import { Button, type ButtonProps } from './button.tsx';
import { cx } from './cx.ts';
import styles from './field.module.css';
import { sentence } from './format.ts';
import { Row } from './layout.tsx';
import { ErrorAlert } from './states.tsx';
import type { FormState } from './use-form.ts';

interface FormScope {
  readonly form: FormState;
  /** The names of the fields that show their own errors. */
  readonly names: readonly string[];
  readonly claim: (name: string) => () => void;
}

const FormContext = createContext<FormScope | null>(null);

function itemsOf(error: Error | null | undefined): readonly ProblemItem[] {
  return error instanceof ApiError ? error.errors : [];
}

function concerns({ field = '' }: ProblemItem, name: string): boolean {
  return field === name || field.startsWith(`${name}.`) || field.startsWith(`${name}[`);
}

/** A broken check is reported once for each field that it reads. */
function isSameCheck(one: ProblemItem, other: ProblemItem): boolean {
  return one.code === 'check' && one.message === other.message;
}

interface FormProps {
  readonly form: FormState;
  readonly children: ReactNode;
  readonly onDone?: () => void;
  /** No layout, and the caller places `<FormError/>`. */
  readonly bare?: boolean;
  readonly className?: string;
}

export function Form({ form, children, onDone, bare, className }: FormProps): ReactNode {
  const element = useRef<HTMLFormElement>(null);
  const [names, setNames] = useState<readonly string[]>([]);
  const claim = useCallback((name: string) => {
    setNames((all) => [...all, name]);
    return () => setNames((all) => all.toSpliced(all.indexOf(name), 1));
  }, []);

  useEffect(() => {
    if (!form.error) return;
    const invalid = element.current?.querySelector<HTMLElement>('[aria-invalid=true]');
    if (invalid) invalid.focus();
    else element.current?.querySelector('[role=alert]')?.scrollIntoView({ block: 'nearest' });
  }, [form.error]);

  return (
    <FormContext value={{ form, names, claim }}>
      <form
        ref={element}
        className={cx(!bare && styles.form, className)}
        onSubmit={(event) => {
          event.preventDefault();
          // React passes the event through portals, to a form around this one's dialog.
          event.stopPropagation();
          void form.submit().then((succeeded) => succeeded && onDone?.());
        }}
      >
        {!bare && <FormError />}
        {children}
      </form>
    </FormContext>
  );
}

/** Whatever of the form's error no field shows. */
export function FormError(): ReactNode {
  const scope = use(FormContext);
  if (!scope?.form.error) return null;
  const items = itemsOf(scope.form.error);
  const shown = items.filter((item) => scope.names.some((name) => concerns(item, name)));
  const left = items.filter((item) => !shown.includes(item) && !shown.some((other) => isSameCheck(item, other)));
  return items.length > 0 && left.length === 0 ? null : <ErrorAlert error={scope.form.error} items={left} />;
}

export function useFieldError(name: string | undefined): string | undefined {
  const scope = use(FormContext);
  const claim = scope?.claim;
  useLayoutEffect(() => (name === undefined ? undefined : claim?.(name)), [claim, name]);
  const own = itemsOf(scope?.form.error).filter((item) => name !== undefined && concerns(item, name));
  return [...new Set(own.map(({ message }) => sentence(message)))].join(' ') || undefined;
}

export function Submit(props: ButtonProps): ReactNode {
  return <Button type="submit" variant="primary" loading={use(FormContext)?.form.pending} {...props} />;
}

export function FormActions({ children }: { readonly children: ReactNode }): ReactNode {
  return (
    <Row justify="end" wrap>
      {children}
    </Row>
  );
}
