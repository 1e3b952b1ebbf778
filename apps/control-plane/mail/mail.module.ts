import { join } from 'node:path';
import { Module } from '@nestjs/common';
import { Host } from '#host';
import { folderTransport, MAIL_QUEUE, openMail, smtpTransport } from '#mail';
import { Workers } from '../workers/workers.ts';

/** Delivers the mail of every realm, so that only workers need to reach the SMTP server. */
@Module({})
export class MailModule {
  constructor({ config, vault, logger }: Host, workers: Workers) {
    const { smtpUrl, mailFrom, dataDir } = config;
    const deliver = smtpUrl ? smtpTransport(smtpUrl, mailFrom) : folderTransport(join(dataDir, 'mail'), mailFrom);
    workers.process(MAIL_QUEUE, async (sealed) => {
      const receipt = await deliver(openMail(vault, sealed));
      logger.info({ realm: sealed.realmId, receipt }, smtpUrl ? 'mail sent' : 'mail written to a file');
    });
  }
}
