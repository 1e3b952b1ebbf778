import { memo, useMemo, useState, type ReactNode } from 'react';
import { Input, Text } from '../../kit/index.ts';
import type { File } from '../draft/release.ts';
import { Vocabulary } from '../language/vocabulary.ts';
import styles from './workbench.module.css';

interface Entry {
  readonly group: string;
  readonly name: string;
  readonly from: number;
}

const GROUPS = new Map([
  ['model', 'Models'],
  ['enum', 'Enums'],
  ['type', 'Types'],
  ['mixin', 'Mixins'],
  ['auth', 'Claims'],
  ['role', 'Roles'],
  ['procedure', 'Procedures'],
  ['job', 'Jobs'],
]);

const EXPORT = /^export\s+(?:async\s+)?(?:function\s*\*?|const)\s*([\p{L}\d_$]+)/gmu;

/** Read from the text and not asked of the server, so that it also works while there are errors. */
function entriesOf(file: File, text: string): Entry[] {
  if (file === 'functions') {
    return [...text.matchAll(EXPORT)].map(({ 1: name = '', index }) => ({ group: 'Exports', name, from: index }));
  }
  const { blocks } = Vocabulary.of(text);
  return [...GROUPS].flatMap(([keyword, group]) =>
    blocks.filter((block) => block.keyword === keyword && block.name).map(({ name, from }) => ({ group, name, from })),
  );
}

interface OutlineListProps {
  readonly file: File;
  readonly text: string;
  readonly onJump: (offset: number) => void;
}

export const OutlineList = memo(function OutlineList({ file, text, onJump }: OutlineListProps): ReactNode {
  const [filter, setFilter] = useState('');
  const entries = useMemo(() => entriesOf(file, text), [file, text]);
  const shown = entries.filter(({ name }) => name.toLowerCase().includes(filter.trim().toLowerCase()));
  return (
    <nav aria-label="Outline" className={styles.outline}>
      <Input
        type="search"
        aria-label="Jump to"
        placeholder="Jump to…"
        value={filter}
        onChange={(event) => setFilter(event.target.value)}
        onKeyDown={(event) => {
          if (event.key !== 'Enter' || !shown[0]) return;
          event.preventDefault();
          onJump(shown[0].from);
        }}
      />
      <div className={styles.entries}>
        {[...new Set(shown.map(({ group }) => group))].map((group) => (
          <div key={group} role="group" aria-label={group}>
            <div className={styles.group} aria-hidden>
              {group}
            </div>
            {shown
              .filter((entry) => entry.group === group)
              .map(({ name, from }, index) => (
                <button key={index} type="button" className={styles.entry} onClick={() => onJump(from)}>
                  {name}
                </button>
              ))}
          </div>
        ))}
        {shown.length === 0 && (
          <Text as="p" size="sm" tone="muted">
            {entries.length > 0 ? 'No name matches.' : 'What you declare is listed here.'}
          </Text>
        )}
      </div>
    </nav>
  );
});
