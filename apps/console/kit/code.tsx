import { Check, Copy } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { stringifyJson } from '../api/json.ts';
import { Button, IconButton } from './button.tsx';
import { copyText } from './clipboard.ts';
import styles from './code.module.css';
import { cx } from './cx.ts';
import { highlight, type Language } from './highlight.ts';
import { Row } from './layout.tsx';
import { Text } from './text.tsx';
import { toast } from './toast-store.ts';

interface CopyProps {
  readonly text: string;
  readonly label?: string;
  /** Words on the button, which otherwise is an icon. */
  readonly children?: ReactNode;
}

export function CopyButton({ text, label = 'Copy', children }: CopyProps): ReactNode {
  const [copied, setCopied] = useState(false);
  function copy(): void {
    copyText(text).then(() => {
      setCopied(true);
      setTimeout(() => setCopied(false), 1500);
    }, toast.error);
  }
  const icon = copied ? Check : Copy;
  if (!children) return <IconButton icon={icon} size="sm" label={copied ? 'Copied' : label} onClick={copy} />;
  return (
    <Button icon={icon} onClick={copy}>
      {children}
    </Button>
  );
}

/** An id or an address, with a button beside it that `label` names. */
export function Copyable({ text, label }: { readonly text: string; readonly label: string }): ReactNode {
  return (
    <Row gap={1}>
      <Text mono>{text}</Text>
      <CopyButton text={text} label={label} />
    </Row>
  );
}

interface CodeBlockProps {
  readonly code: string;
  readonly language?: Language;
  readonly title?: ReactNode;
  readonly wrap?: boolean;
  readonly maxHeight?: number | string;
  readonly copyLabel?: string;
}

export function CodeBlock({ code, language, title, wrap, maxHeight = 420, copyLabel }: CodeBlockProps): ReactNode {
  return (
    <div className={cx(styles.block, title ? styles.titled : styles.untitled)}>
      <div className={styles.bar}>
        {title && <span>{title}</span>}
        <CopyButton text={code} label={copyLabel} />
      </div>
      <pre className={cx(styles.code, wrap && styles.wrap)} style={{ maxHeight }} tabIndex={0}>
        {highlight(code, language).map(({ kind, text }, index) =>
          kind ? (
            <span key={index} style={{ color: `var(--syntax-${kind})` }}>
              {text}
            </span>
          ) : (
            text
          ),
        )}
      </pre>
    </div>
  );
}

export function JsonBlock(props: Omit<CodeBlockProps, 'code' | 'language'> & { readonly value: unknown }): ReactNode {
  const { value, ...block } = props;
  return <CodeBlock code={stringifyJson(value, 2)} language="json" {...block} />;
}
