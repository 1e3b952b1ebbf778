import type { ReactNode } from 'react';

export function Logo({ size = 24 }: { readonly size?: number }): ReactNode {
  return (
    <svg viewBox="0 0 24 24" width={size} height={size} aria-hidden style={{ flex: 'none' }}>
      <rect width="24" height="24" rx="6" fill="var(--accent)" />
      <g fill="var(--on-accent)">
        <rect x="13" y="5.5" width="6" height="3.4" rx="1" />
        <rect x="9" y="10.3" width="10" height="3.4" rx="1" opacity=".8" />
        <rect x="5" y="15.1" width="14" height="3.4" rx="1" opacity=".6" />
      </g>
    </svg>
  );
}
