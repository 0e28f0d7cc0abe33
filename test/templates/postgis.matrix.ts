import { proveTemplate } from './prove.ts';
import { shipped } from './shipped.ts';

const ask = (query: string) => `runuser -u guest -- psql -XAt -d maps -c "${query}"`;
const maps = 'roles: { guest: {} }, databases: { maps: { owner: guest, extensions: [hstore] } }';

proveTemplate('postgis', {
  host: {
    packages: [
      'postgresql',
      `postgresql-${shipped.postgres}-postgis-3`,
      `postgresql-${shipped.postgres}-postgis-3-scripts`,
    ],
  },
  stages: [
    {
      name: 'answers a spatial query',
      with: `{ ${maps} }`,
      works: { [ask('select ST_Distance(ST_Point(0, 0), ST_Point(3, 4))')]: '5' },
    },
    {
      name: 'follows extensions and settings',
      with: `{ ${maps}, extensions: [postgis, postgis_topology], settings: { max_connections: 33 } }`,
      works: {
        [ask('select extname from pg_extension order by 1')]: 'hstore\nplpgsql\npostgis\npostgis_topology',
        [ask('show max_connections')]: '33',
      },
    },
    { name: "has the constraints of postgres's parameters", with: 'port: 80', refused: 'at least 1024' },
  ],
});
