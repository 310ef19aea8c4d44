#!/usr/bin/perl

# The locations for Prometheus and for load balancers.

use strict;
use warnings;

use HTTP::Tiny;
use Test::More;

use Harness;
use Test::Nginx::EPP::Frame qw(:all);
use Test::Nginx::EPP::Process qw(read_file wait_until);

my $http = <<'EOF';

http {
    access_log  off;

    client_body_temp_path  %%TESTDIR%%/temp;
    proxy_temp_path        %%TESTDIR%%/temp;
    fastcgi_temp_path      %%TESTDIR%%/temp;
    scgi_temp_path         %%TESTDIR%%/temp;
    uwsgi_temp_path        %%TESTDIR%%/temp;

    server {
        listen  127.0.0.1:%%PORT_1%%;

        location = /metrics       { epp_metrics; }
        location = /health        { epp_health; }
        location = /health/test   { epp_health TEST; }
        location = /health/other  { epp_health OTHER; }
    }
}

EOF

my $stream = <<'EOF';

stream {
    %%TLS%%

    server {
        listen  127.0.0.1:%%PORT_0%% ssl;
        %%EPP%%
    }

    # Another way to the same repository.
    server {
        listen             127.0.0.1:%%PORT_2%% ssl;
        epp_redis_timeout  20s;
        %%EPP%%
    }
}

EOF

my $top = "%%GLOBALS%%\nworker_processes 2;\nevents {\n}\n";
my $t = Harness->new->run($top . $http . $stream);

sub request {
	my ($path, $method) = @_;

	return HTTP::Tiny->new(keep_alive => 0, proxy => undef, http_proxy => undef)
		->request($method // 'GET', 'http://127.0.0.1:' . $t->port(1) . $path);
}

sub metric {
	my ($name, $labels) = @_;
	my $series = $name . '{repository="TEST"' . ($labels ? ",$labels" : '') . '}';

	return request('/metrics')->{content} =~ /^\Q$series\E (.*)$/m ? $1 : 'absent';
}

sub becomes {
	my ($name, $value, $title) = @_;

	return ok(wait_until($title, sub { metric($name) eq $value }), $title);
}

sub health_becomes {
	my ($status, $title) = @_;

	return ok(wait_until($title, sub { request('/health')->{status} == $status }), $title);
}

sub workers {
	my $master = $t->nginx->pid;

	return grep { read_file("/proc/$_/stat") =~ /\) [^Z] $master / } map { m{(\d+)} } glob '/proc/[0-9]*';
}

my $create = 'command="create",kind="domain"';
my ($x, $y) = ($t->session('ClientX'), $t->session('ClientY', port => $t->port(2)));
my $stranger = $t->client('ClientX');

$x->domain(create => $_, auth_info('domain'))->expect(1000) for qw(a.example b.example);
$y->domain(create => 'a.example', auth_info('domain'))->expect(2302);
$x->request('<epp')->expect(2001);
$x->hello;

is(metric(epp_commands_total => qq{$create,code="1000"}), 2, 'commands');
is(metric(epp_commands_total => qq{$create,code="2302"}), 1, 'by code');
is(metric(epp_commands_total => 'command="invalid",kind="",code="2001"'), 1, 'no command');
is(metric(epp_commands_total => 'command="hello",kind="",code=""'), 1, 'hello');

is(metric(epp_command_duration_seconds_count => $create), 3, 'histogram: count');
is(metric(epp_command_duration_seconds_bucket => qq{$create,le="+Inf"}), 3, 'histogram: last bucket');
cmp_ok(metric(epp_command_duration_seconds_sum => $create), '>', 0, 'histogram: sum');

is(metric('epp_connections'), 3, 'connections');
is(metric('epp_sessions'), 2, 'sessions');

my $page = request('/metrics');

is($page->{headers}{'content-type'}, 'text/plain; version=0.0.4', 'content type');
is(scalar(() = $page->{content} =~ /^epp_sessions/mg), 1, 'a repository is listed once');
is(request('/metrics', 'HEAD')->{status}, 200, 'HEAD');
is(request($_, 'POST')->{status}, 405, "POST $_") for qw(/metrics /health);

my @racers = map { $t->session('ClientX') } 1 .. 4;
my ($round, $conflicts) = (0, metric('epp_commit_conflicts_total'));

ok(wait_until('a conflict', sub {
	my $name = name_of(domain => 'race' . ++$round . '.example');

	$_->send_frame(command(element(create => element('domain:create', $name, auth_info('domain'))))) for @racers;
	$_->receive for @racers;

	return metric('epp_commit_conflicts_total') > $conflicts;
}), 'conflicts');

$_->logout for @racers, $y;
becomes(epp_sessions => 1, 'sessions end');

my $before = metric(epp_commands_total => qq{$create,code="1000"});

# The worker that holds the session outlives a reload while it is stopped, and is not replaced.
my %old = map { $_ => 1 } workers();

kill STOP => keys %old;
$t->write_conf($top . $stream . $http);
$t->nginx->signal('HUP');
wait_until('new workers', sub { workers() == 4 });

is(metric('epp_sessions'), 1, 'the sessions of old workers count');

kill KILL => keys %old;
becomes(epp_connections => 0, 'killed workers hold no connections');
is(metric('epp_sessions'), 0, 'nor sessions');

$x = $t->session('ClientX');
$x->domain(create => 'c.example', auth_info('domain'))->expect(1000);

is(metric(epp_commands_total => qq{$create,code="1000"}), $before + 1,
	'counters survive a reload, with the blocks in the other order');

kill KILL => workers();
becomes(epp_sessions => 0, "a worker's successor starts without sessions");

health_becomes(200, 'healthy');
becomes(epp_redis_up => 1, 'Redis is up');
ok(wait_until('health', sub { request('/health/test')->{content} eq "ok\n" }), 'one repository');
is(request('/health/other')->{status}, 503, 'a repository that is not served');

# The entry of an object that is gone is dropped at once, so each try needs a new one.
ok(wait_until('lag', sub {
	$t->redis->command(ZADD => '{TEST}due', time - 1000, 'domain:gone.example');

	return metric('epp_due_lag_seconds') >= 1000;
}), 'lag');
becomes(epp_due_lag_seconds => 0, 'caught up');

$t->redis->command('SAVE');
$t->redis->stop;
health_becomes(503, 'not healthy without Redis');
becomes(epp_redis_up => 0, 'Redis is down');

$t->redis->start;
health_becomes(200, 'healthy again');

$t->redis->command('FLUSHALL');
health_becomes(503, 'not healthy without the repository');

$t->stop;
$t->run($top . $http);

is(request('/health')->{status}, 503, 'no stream block: health');
unlike(request('/metrics')->{content}, qr/^[^#]/m, 'no stream block: metrics');

$t->finish(expected => qr/exited on signal 9/, verify => 0);
