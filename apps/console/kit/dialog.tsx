import { X } from 'lucide-react';
import { Dialog as Primitive } from 'radix-ui';
import { useState, type ReactNode } from 'react';
import { Alert } from './alert.tsx';
import { Button, IconButton } from './button.tsx';
import { CodeBlock } from './code.tsx';
import { cx } from './cx.ts';
import styles from './dialog.module.css';
import { Field } from './field.tsx';
import { Form, FormError, Submit } from './form.tsx';
import { Input } from './inputs.tsx';
import { Footer, Stack } from './layout.tsx';
import { Code } from './text.tsx';
import { useForm, type FormState } from './use-form.ts';

const FIRST_FIELD = ':is(input, select, textarea):enabled:not([readonly], [type=checkbox], [type=radio], [type=file])';

interface ModalProps {
  readonly label?: string;
  readonly className: string | undefined;
  readonly onClose: () => void;
  /** A click outside does not close it, and so loses nothing that was typed. */
  readonly sticky?: boolean;
  readonly children: ReactNode;
}

/** A menu's item is gone by the time that its dialog closes, so the menu's button stands in for it. */
function focusedControl(): Element | null {
  const button = document.activeElement?.closest('[role=menu]')?.getAttribute('aria-labelledby');
  return button ? document.getElementById(button) : document.activeElement;
}

/** Holds the focus while it is mounted, and then gives it back. */
export function Modal({ label, className, onClose, sticky, children }: ModalProps): ReactNode {
  const [opener] = useState(focusedControl);
  return (
    <Primitive.Root open onOpenChange={onClose}>
      <Primitive.Portal>
        <Primitive.Overlay className={styles.overlay} />
        <Primitive.Content
          className={cx(styles.modal, className)}
          aria-describedby={undefined}
          onInteractOutside={(event) => sticky && event.preventDefault()}
          onEscapeKeyDown={(event) => {
            // There the key closes the editor's completions.
            if (document.querySelector('.cm-focused .cm-tooltip-autocomplete')) event.preventDefault();
          }}
          onOpenAutoFocus={(event) => {
            event.preventDefault();
            const content = event.currentTarget as HTMLElement;
            (content.querySelector<HTMLElement>(FIRST_FIELD) ?? content).focus();
          }}
          onCloseAutoFocus={() => {
            if (opener instanceof HTMLElement && document.activeElement === document.body) opener.focus();
          }}
        >
          {label && <Primitive.Title hidden>{label}</Primitive.Title>}
          {children}
        </Primitive.Content>
      </Primitive.Portal>
    </Primitive.Root>
  );
}

interface FrameProps {
  readonly open?: boolean;
  readonly onClose: () => void;
  readonly title: ReactNode;
  readonly description?: ReactNode;
  readonly size?: 'sm' | 'md' | 'lg' | 'xl';
  /** At the side of the window, and as high. */
  readonly sheet?: boolean;
  readonly sticky?: boolean;
  readonly children?: ReactNode;
}

function Frame({ open = true, onClose, title, description, size, sheet, sticky, children }: FrameProps): ReactNode {
  if (!open) return null;
  const className = cx(sheet ? styles.sheet : styles.dialog, styles[size ?? (sheet ? 'lg' : 'md')]);
  return (
    <Modal className={className} onClose={onClose} sticky={sticky}>
      <div className={styles.header}>
        <div>
          <Primitive.Title className={styles.title}>{title}</Primitive.Title>
          {description && <div className={styles.description}>{description}</div>}
        </div>
        <IconButton icon={X} size="sm" label="Close" onClick={onClose} />
      </div>
      {children}
    </Modal>
  );
}

type DialogProps = FrameProps & { readonly footer?: ReactNode };

export function Dialog({ footer, children, ...frame }: DialogProps): ReactNode {
  return (
    <Frame {...frame}>
      <div className={styles.body} tabIndex={0}>
        {children}
      </div>
      {footer && <Footer>{footer}</Footer>}
    </Frame>
  );
}

export function Sheet(props: DialogProps): ReactNode {
  return <Dialog sheet {...props} />;
}

interface FormDialogProps extends FrameProps {
  readonly form: FormState;
  readonly submit: string;
  readonly danger?: boolean;
  readonly disabled?: boolean;
  readonly keepOpen?: boolean;
}

export function FormDialog(props: FormDialogProps): ReactNode {
  const { form, submit, danger, disabled, keepOpen, children, ...frame } = props;
  return (
    <Frame sticky {...frame}>
      <Form bare form={form} className={styles.form} onDone={keepOpen ? undefined : frame.onClose}>
        <div className={styles.body}>
          <FormError />
          {children}
        </div>
        <Footer>
          <Button disabled={form.pending} onClick={frame.onClose}>
            Cancel
          </Button>
          <Submit variant={danger ? 'danger' : 'primary'} disabled={disabled}>
            {submit}
          </Submit>
        </Footer>
      </Form>
    </Frame>
  );
}

interface ConfirmProps extends Pick<FrameProps, 'open' | 'onClose' | 'title' | 'children'> {
  readonly confirm: string;
  readonly action: () => Promise<unknown>;
  readonly danger?: boolean;
  /** What must be typed first. */
  readonly typed?: string;
  readonly success?: string;
}

export function Confirm({ confirm, action, typed, success, children, ...frame }: ConfirmProps): ReactNode {
  const [text, setText] = useState('');
  const form = useForm(action, { success });
  return (
    <FormDialog size="sm" sticky={false} form={form} submit={confirm} disabled={text !== (typed ?? '')} {...frame}>
      {children && <div className={styles.consequence}>{children}</div>}
      {typed !== undefined && <TypeToConfirm name={typed} value={text} onChange={setText} />}
    </FormDialog>
  );
}

interface TypeToConfirmProps {
  readonly name: string;
  readonly value: string;
  readonly onChange: (value: string) => void;
}

export function TypeToConfirm({ name, value, onChange }: TypeToConfirmProps): ReactNode {
  return (
    <Field
      label={
        <>
          Type <Code>{name}</Code> to confirm
        </>
      }
    >
      <Input mono value={value} onChange={(event) => onChange(event.target.value)} />
    </Field>
  );
}

interface SecretDialogProps extends Pick<FrameProps, 'onClose' | 'title' | 'description' | 'size' | 'children'> {
  readonly label: string;
  readonly secret: string;
  /** Beside Done. */
  readonly action?: ReactNode;
}

/** Shows a new credential. A stray click does not close it, since the server will not give it again. */
export function SecretDialog({ label, secret, action, children, ...frame }: SecretDialogProps): ReactNode {
  const footer = (
    <>
      {action}
      <Button variant="primary" onClick={frame.onClose}>
        Done
      </Button>
    </>
  );
  return (
    <Dialog sticky footer={footer} {...frame}>
      <Stack gap={3}>
        <CodeBlock wrap code={secret} title={label} copyLabel={`Copy ${label.toLowerCase()}`} />
        <Alert tone="warning">Copy this now and keep it somewhere safe. It will not be shown again.</Alert>
      </Stack>
      {children}
    </Dialog>
  );
}
