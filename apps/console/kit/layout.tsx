import { useId, type HTMLAttributes, type ReactNode } from 'react';
import { cx } from './cx.ts';
import styles from './layout.module.css';

type BoxProps = HTMLAttributes<HTMLDivElement> & { readonly gap?: number };

interface HeadingProps {
  readonly title: ReactNode;
  readonly description?: ReactNode;
  readonly actions?: ReactNode;
}

interface PageProps {
  /** `full` has no padding, and is exactly as high as the viewport leaves. */
  readonly width?: 'narrow' | 'normal' | 'wide' | 'full';
  readonly children: ReactNode;
}

export function Page({ width = 'normal', children }: PageProps): ReactNode {
  return <div className={cx(styles.page, styles[width])}>{children}</div>;
}

export function PageHeader(props: HeadingProps & { readonly badge?: ReactNode }): ReactNode {
  return (
    <div className={styles.heading}>
      <div className={styles.words}>
        <Row wrap>
          <h1 className={styles.pageTitle}>{props.title}</h1>
          {props.badge}
        </Row>
        {props.description && <div className={styles.description}>{props.description}</div>}
      </div>
      {props.actions && <Row wrap>{props.actions}</Row>}
    </div>
  );
}

export function Section(props: HeadingProps & { readonly children?: ReactNode }): ReactNode {
  const id = useId();
  return (
    <section className={styles.section} aria-labelledby={id}>
      <div className={styles.heading}>
        <div className={styles.words}>
          <h2 id={id} className={styles.sectionTitle}>
            {props.title}
          </h2>
          {props.description && <div className={styles.description}>{props.description}</div>}
        </div>
        {props.actions && <Row wrap>{props.actions}</Row>}
      </div>
      {props.children}
    </section>
  );
}

export function Stack({ gap = 4, className, style, ...rest }: BoxProps): ReactNode {
  return <div className={cx(styles.stack, className)} style={{ gap: gap * 4, ...style }} {...rest} />;
}

interface RowProps extends BoxProps {
  readonly justify?: 'start' | 'center' | 'between' | 'end';
  readonly align?: 'start' | 'center' | 'end' | 'baseline';
  readonly wrap?: boolean;
}

export function Row({ gap = 2, justify, align = 'center', wrap, className, style, ...rest }: RowProps): ReactNode {
  const justifyContent = justify === 'between' ? 'space-between' : justify;
  return (
    <div
      className={cx(styles.row, wrap && styles.wrap, className)}
      style={{ gap: gap * 4, justifyContent, alignItems: align, ...style }}
      {...rest}
    />
  );
}

/** As many equal columns of at least `min` pixels as fit. */
export function Grid({ min = 240, gap = 4, style, ...rest }: BoxProps & { readonly min?: number }): ReactNode {
  const gridTemplateColumns = `repeat(auto-fit, minmax(min(${min}px, 100%), 1fr))`;
  return <div style={{ display: 'grid', gap: gap * 4, gridTemplateColumns, ...style }} {...rest} />;
}

export function Toolbar({ className, ...rest }: BoxProps): ReactNode {
  return <Row wrap className={cx(styles.toolbar, className)} {...rest} />;
}

export function Spacer(): ReactNode {
  return <div className={styles.spacer} />;
}

/** The buttons at the foot of a card or a dialog. */
export function Footer({ children }: { readonly children: ReactNode }): ReactNode {
  return <div className={styles.footer}>{children}</div>;
}
