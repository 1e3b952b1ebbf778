import { FolderOpen, Table2 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { Link, NavLink, useNavigate, useParams } from 'react-router';
import { Input, Text } from '../../kit/index.ts';
import side from '../../kit/side-link.module.css';
import { useData } from '../data-access.ts';
import styles from '../data-layout.module.css';
import { FILES_PATH, modelPath } from '../paths.ts';
import { fileFields, findModel, modelsMatching } from './catalog.ts';

export function ModelList(): ReactNode {
  const { catalog, href } = useData();
  const navigate = useNavigate();
  const [search, setSearch] = useState('');
  const current = findModel(catalog, useParams().model ?? '');
  const models = modelsMatching(catalog, search);
  return (
    <nav aria-label="Models" className={styles.models}>
      <Input
        type="search"
        aria-label="Find a model"
        placeholder="Find a model"
        value={search}
        onChange={({ target }) => setSearch(target.value)}
        onKeyDown={({ key }) => void (key === 'Enter' && models[0] && navigate(href(modelPath(models[0].name))))}
      />
      <ul>
        {models.map((model) => (
          <li key={model.name}>
            <Link
              className={side.link}
              to={href(modelPath(model.name))}
              aria-current={model === current ? 'page' : undefined}
            >
              <Table2 size={15} />
              <Text truncate>{model.name}</Text>
            </Link>
          </li>
        ))}
        {models.length === 0 && <li className={styles.none}>No model matches.</li>}
      </ul>
      {fileFields(catalog).length > 0 && (
        <NavLink className={side.link} to={href(FILES_PATH)}>
          <FolderOpen size={15} />
          Files
        </NavLink>
      )}
    </nav>
  );
}
