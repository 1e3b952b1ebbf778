import { Braces, ChevronsUpDown, Download, Plus, Upload } from 'lucide-react';
import type { ReactNode } from 'react';
import { useNavigate } from 'react-router';
import type { OutlineModel } from '#codegen';
import { Button, Combobox, IconButton, LinkButton, Menu, MenuItem, Spacer, useParamHref } from '../../kit/index.ts';
import { useData } from '../data-access.ts';
import { modelsMatching } from '../models/catalog.ts';
import { modelPath } from '../paths.ts';
import { ViewAsButton } from '../view-as.tsx';
import styles from './toolbar.module.css';

export function GridHeading({
  model,
  isTrash,
}: {
  readonly model: OutlineModel;
  readonly isTrash: boolean;
}): ReactNode {
  const { catalog, canWrite, href } = useData();
  const [navigate, paramHref] = [useNavigate(), useParamHref()];
  const dialogs = [
    { dialog: 'request', label: 'Copy request', icon: Braces },
    ...(canWrite ? [{ dialog: 'import', label: 'Import', icon: Upload }] : []),
    { dialog: 'export', label: 'Export', icon: Download },
  ].map((each) => ({ ...each, to: paramHref({ dialog: each.dialog }) }));
  return (
    <div className={styles.heading}>
      <h1>{model.name}</h1>
      <Combobox
        label="Model"
        value={model.name}
        options={modelsMatching(catalog, '').map(({ name }) => ({ value: name, label: name }))}
        onChange={(name) => void navigate(href(modelPath(name)))}
        trigger={<IconButton icon={ChevronsUpDown} size="sm" label="Switch model" className={styles.switcher} />}
      />
      {model.doc && <p title={model.doc}>{model.doc}</p>}
      <Spacer />
      <ViewAsButton />
      {dialogs.map(({ label, icon, to }) => (
        <LinkButton key={label} variant="ghost" icon={icon} to={to} className={styles.wideOnly}>
          {label}
        </LinkButton>
      ))}
      <Menu
        trigger={
          <Button variant="ghost" className={styles.narrowOnly}>
            More
          </Button>
        }
      >
        {dialogs.map(({ label, icon, to }) => (
          <MenuItem key={label} icon={icon} to={to}>
            {label}
          </MenuItem>
        ))}
      </Menu>
      {canWrite && !isTrash && (
        <LinkButton variant="primary" icon={Plus} to={paramHref({ new: 'true' })} aria-label="New record">
          <span>
            New<span className={styles.wideOnly}> record</span>
          </span>
        </LinkButton>
      )}
    </div>
  );
}
