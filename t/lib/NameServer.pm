package NameServer;

# Knot DNS or BIND as the signing primary of a zone. Each listens on loopback, and asks nobody else.

use strict;
use warnings;

use Carp qw(croak);
use File::Temp;
use List::Util qw(uniq);
use Test::More;
use Time::HiRes qw(sleep);

use Test::Nginx::EPP::Process qw(capture free_port read_file wait_until write_file);

# free_port() holds the UDP port of its number, so the server takes the twin of it further up.
sub _port { return free_port() + 5000 }

# Knot has no recursion, and notifies or queries only the remotes that it is given.
sub _knot {
	my ($self) = @_;
	my $key = write_file($self->key, capture([ qw(keymgr -t registry), $self->{algorithm} ])->{stdout});

	return [ 'knotd', '-c', write_file($self->path('knot.conf'), <<"END") ];
server:
    rundir: $self->{dir}
    listen: $self->{host}\@$self->{port}
    udp-workers: 1
    tcp-workers: 1
    background-workers: 1
database:
    storage: $self->{dir}
include: $key
acl:
  - id: registry
    key: registry
    action: [$self->{allow}]
zone:
  - domain: $self->{zone}
    storage: $self->{dir}
    file: zone
    acl: registry
    dnssec-signing: on
    zonefile-sync: -1
    journal-max-depth: 1000000
END
}

# By default BIND would recurse, refresh the root's trust anchor, notify the zone's name servers,
# and take commands on port 953. It listens only on addresses that an interface has.
sub _bind {
	my ($self) = @_;
	my $key = write_file($self->key, capture([ qw(tsig-keygen -a), $self->{algorithm}, 'registry' ])->{stdout});
	my $allow = join ' ', map { "allow-$_ { " . ($self->{allow} =~ /$_/ ? 'key registry' : 'none') . '; };' } qw(update transfer);

	return [ qw(named -4 -g -n 1 -c), write_file($self->path('named.conf'), <<"END") ];
include "$key";
controls { };
options {
    directory "$self->{dir}";
    pid-file none;
    session-keyfile none;
    listen-on port $self->{port} { $self->{host}; };
    listen-on-v6 { none; };
    query-source address $self->{host};
    recursion no;
    dnssec-validation no;
    trust-anchor-telemetry no;
    notify no;
};
zone "$self->{zone}" { type primary; file "zone"; dnssec-policy default; inline-signing yes; $allow };
END
}

# It starts from the zone's export, or from "file". "bind" chooses BIND; "allow" is what the key may do.
sub new {
	my ($class, $t, $zone, %options) = @_;
	my $self = bless { t => $t, zone => $zone, algorithm => 'hmac-sha256', allow => 'update, transfer',
		host => '127.0.0.1', port => _port(), dir => File::Temp->newdir('epp-dns-XXXXXX', TMPDIR => 1), %options }, $class;

	write_file($self->path('zone'), $self->{file} // $t->ctl(qw(zone export), $zone));
	$self->{command} = $self->{bind} ? $self->_bind : $self->_knot;

	return $self->start;
}

sub path    { my ($self, $name) = @_; return "$self->{dir}/$name" }
sub key     { my ($self) = @_; return $self->path('key') }
sub host    { my ($self) = @_; return $self->{host} }
sub port    { my ($self) = @_; return $self->{port} }
sub address { my ($self) = @_; return "$self->{host}:$self->{port}" }
sub told    { my ($self) = @_; return read_file($self->path('publish.log')) }
sub stop    { my ($self, $signal) = @_; return $self->{process}->stop($signal) }

sub start {
	my ($self) = @_;

	$self->{process} = Test::Nginx::EPP::Process->start($self->{command}, stdout => $self->path('log'));
	wait_until('the signed zone', sub {
		$self->{process}->is_running or croak read_file($self->path('log'));
		return $self->ask('+dnssec', $self->{zone}, 'SOA') =~ /RRSIG/;
	}, 600);

	return $self;
}

sub ask {
	my ($self, @question) = @_;

	return capture([ 'kdig', "\@$self->{host}", '-p', $self->{port}, qw(+tcp +norec +noidn +retry=0 +timeout=60), @question ])->{stdout};
}

sub _triple {
	my ($self) = @_;
	my ($secret) = read_file($self->key) =~ /secret\W+?\s*"?([\w+\/=]+)/;

	return "$self->{algorithm}:registry:$secret";
}

# The whole zone; or, given a serial, the changes since then.
sub transfer {
	my ($self, $since) = @_;

	return $self->ask('-y', $self->_triple, qw(+noall +answer), $self->{zone}, $since ? "IXFR=$since" : 'AXFR');
}

sub serial { my ($self) = @_; return (split ' ', $self->ask('+short', $self->{zone}, 'SOA'))[2] }

# Changes the zone behind the publisher's back.
sub edit {
	my ($self, @lines) = @_;
	my $done = capture([ qw(knsupdate -v -y), $self->_triple ],
		input => join "\n", "server $self->{host} $self->{port}", "zone $self->{zone}.", @lines, "send\n");

	return $done->{status} ? croak "knsupdate: $done->{stderr}" : 1;
}

sub _words {
	my ($self, @options) = @_;

	return qw(zone publish), $self->{zone}, '--to', $self->address, '--tsig-file', $self->key, @options;
}

sub once { my ($self, @options) = @_; return $self->{t}->try_ctl($self->_words('--once', @options)) }

sub publisher {
	my ($self, @options) = @_;

	return Test::Nginx::EPP::Process->start([ $self->{t}->build . '/eppctl', $self->_words(@options) ],
		env => $self->{t}->registry->environment, stdout => $self->path('publish.log'));
}

# The records of the types that the registry has, one to a line.
sub _records {
	my ($text) = @_;

	return join "\n", uniq sort map { lc join ' ', split } grep {/^[^;\s]+\s+\d+\s+IN\s+(?:NS|DS|A|AAAA|CNAME)\s/} split /\n/, $text;
}

sub served   { my ($self) = @_; return _records($self->transfer) }
sub exported { my ($self) = @_; return _records($self->{t}->ctl(qw(zone export), $self->{zone})) }

# A test that the server comes to have what the export has.
sub follows {
	my ($self, $name) = @_;
	my $exported = $self->exported;
	local $Test::Builder::Level = $Test::Builder::Level + 1;    ## no critic (ProhibitPackageVars)

	return pass($name) if eval { wait_until($name, sub { sleep 0.05; $self->served eq $exported }, 30) };

	# Each later step would wait in vain too.
	return is_deeply([ split /\n/, $self->served ], [ split /\n/, $exported ], $name) || croak $self->told;
}

sub DESTROY {
	my ($self) = @_;

	delete $self->{process}; # before its folder goes

	return;
}

1;
