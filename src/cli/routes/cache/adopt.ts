import { reportingOptions, specArgument } from '../../syntax/playbook-route.ts';
import { defineRoute } from '../../syntax/route.ts';
import { options } from './common.ts';

export const adopt = defineRoute({
  name: 'adopt',
  summary: "Mark an existing server's steps as done, without running them",
  description:
    'Lists the resources that have drifted and what the next apply will run because of them. ' +
    'Refuses commands whose results are needed.',
  arguments: { spec: specArgument },
  options: { ...reportingOptions, output: options.output },
  examples: [{ command: 'urk cache adopt site.yml -H root@old1', description: 'Take over a server set up by hand' }],
  run: async (values, call) => (await import('../../actions/playbook.ts')).runAndReport('adopt', values, call),
});
