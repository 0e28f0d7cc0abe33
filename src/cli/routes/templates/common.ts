import { outputOption } from '../../syntax/options.ts';

export const output = outputOption(['text', 'json']);
