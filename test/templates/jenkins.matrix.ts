import { mirror, publish, wrongDigest } from './mirror.ts';
import { proveTemplate } from './prove.ts';
import { shipped } from './shipped.ts';

// Stands in for Jenkins: it takes the same options, writes to the same folders, and says how it was started.
const source = `import com.sun.net.httpserver.HttpServer;
import java.nio.file.*;
public class Main {
  public static void main(String[] args) throws Exception {
    var options = new java.util.HashMap<String, String>();
    for (var arg : args) options.put(arg.split("=")[0], arg.split("=")[1]);
    Files.createDirectories(Path.of(options.get("--webroot")));
    Files.createDirectories(Path.of(System.getenv("JENKINS_HOME"), "secrets"));
    var address = new java.net.InetSocketAddress(options.get("--httpListenAddress"), Integer.parseInt(options.get("--httpPort")));
    var server = HttpServer.create(address, 0);
    server.createContext(options.getOrDefault("--prefix", "") + "/login", exchange -> {
      exchange.sendResponseHeaders(200, 0);
      exchange.getResponseBody().write(String.join(" ", System.getProperty("user.name"),
        System.getProperty("java.class.path"), System.getProperty("motto", "")).getBytes());
      exchange.close();
    });
    server.start();
  }
}`;
// Only unpacked, so that the template still has Java to install.
const compiler = `apt-get -q update; apt-get -q download openjdk-${shipped.java}-jdk-headless openjdk-${shipped.java}-jre-headless
  for package in *.deb; do dpkg -x "$package" /root/jdk; done
  cp -r /root/jdk/etc/java-${shipped.java}-openjdk /etc
  /root/jdk/usr/lib/jvm/java-${shipped.java}-*/bin/javac -d /root/classes /root/Main.java`;
const pack = `/root/jdk/usr/lib/jvm/java-${shipped.java}-*/bin/jar -cfe "$out" Main -C /root/classes .`;
const given = (version: string, sha256: string) => `version: '${version}'\nsha256: '${sha256}'\nmirror: ${mirror}`;
const first = { 'curl -sS http://127.0.0.1:8080/login': 'jenkins /opt/jenkins/2.479.3/jenkins.war' };

proveTemplate('jenkins', {
  host: {
    packages: [`openjdk-${shipped.java}-jdk-headless`, 'fontconfig', 'libharfbuzz0b'],
    files: { '/root/Main.java': source },
  },
  async prepare(context) {
    const STABLE = await publish(context, 'war-stable/2.479.3/jenkins.war', `${compiler}\n${pack}`);
    const WEEKLY = await publish(context, 'war/2.500/jenkins.war', pack);
    await context.host.sh(`rm -r /root/jdk /etc/java-${shipped.java}-openjdk`);
    return { STABLE, WEEKLY };
  },
  stages: [
    {
      name: 'answers under its own account, on loopback only',
      with: given('2.479.3', '{{ STABLE }}'),
      works: {
        ...first,
        'curl -s http://$HOST:8080/login': '[exit 7]',
        'stat -c %U:%a /var/lib/jenkins': 'jenkins:750',
      },
    },
    {
      name: 'refuses an archive with another digest',
      with: given('2.500', wrongDigest),
      refused: wrongDigest,
      works: first,
    },
    {
      name: 'follows version and options on the same port',
      with: `${given('2.500', '{{ WEEKLY }}')}\nlisten: 0.0.0.0\nprefix: /ci\nheap: 64m\nproperties: { motto: '"100%" $HOME \\ ;' }`,
      spares: ['prepare'],
      works: { 'curl -sS http://$HOST:8080/ci/login': 'jenkins /opt/jenkins/2.500/jenkins.war "100%" $HOME \\ ;' },
    },
  ],
});
