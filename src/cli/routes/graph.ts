import { painter } from '../../report/style.ts';
import { stdout, wantsColor } from '../session/streams.ts';
import { hostOptions, outputOption, taskOptions, valueOptions } from '../syntax/options.ts';
import { specArgument } from '../syntax/playbook-route.ts';
import { defineRoute } from '../syntax/route.ts';

export const graph = defineRoute({
  name: 'graph',
  summary: 'Show the order of the tasks, with the reason for each edge',
  description: 'Connects to no host. In a drawing, an inferred edge is dashed.',
  arguments: { spec: specArgument },
  options: {
    ...hostOptions,
    ...valueOptions,
    ...taskOptions,
    output: outputOption(['text', 'mermaid', 'dot', 'json']),
  },
  examples: [
    { command: 'urk graph site.yml', description: 'See why a task runs where it does' },
    { command: 'urk graph site.yml -o dot | dot -Tsvg > tasks.svg', description: 'Draw it with Graphviz' },
  ],
  async run(values, call) {
    const [{ taskOrder }, { graphText, graphMermaid, graphDot, graphJson }, { offlineOptions }] = await Promise.all([
      import('../../fleet/offline.ts'),
      import('../../report/graph.ts'),
      import('../session/session.ts'),
    ]);
    const draw = { text: graphText, mermaid: graphMermaid, dot: graphDot, json: graphJson }[values.output];
    stdout.write(draw(await taskOrder(values.spec, offlineOptions(values, call)), painter(wantsColor(call, stdout))));
    return 0;
  },
});
