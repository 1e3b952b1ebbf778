import { LoaderCircle } from 'lucide-react';
import type { ReactNode } from 'react';
import styles from './spinner.module.css';

/** An empty label makes it a decoration, for where words beside it say the same. */
export function Spinner({ label = 'Loading' }: { readonly label?: string }): ReactNode {
  return <LoaderCircle size={16} className={styles.spinner} {...(label && { role: 'img', 'aria-label': label })} />;
}
