import { Entity, PrimaryColumn } from 'typeorm';
import { USERS_TABLE } from '#system-tables';

/** Accounts are an identity realm, which #identity reads and writes. This much is here for others to refer to. */
@Entity(USERS_TABLE, { synchronize: false })
export class Account {
  @PrimaryColumn('text')
  id!: string;
}
