package Generated;

# A large repository, which is made quickly by a load, and the cost of eppctl's jobs on it.

use strict;
use warnings;

use Carp qw(croak);
use Exporter qw(import);
use Time::HiRes qw(sleep time);

use Test::Nginx::EPP::Process qw(read_file);
use Test::Nginx::EPP::Registry;

our @EXPORT_OK = qw(cost_of generated);

my $PAIRS = 200;    # of hosts; the first are the most used

sub _object {
	my ($name, $fields, $more) = @_;

	return qq({"object":{"name":"$name","sponsor":"ClientX","created_at":"2020-01-01",$fields}) . ($more // '') . "}\n";
}

sub _contact {
	my ($n) = @_;

	return _object("holder$n", qq("contact":{"postal":[{"type":"int","name":"Holder $n","address":{"street":["$n Mill Lane"],)
		. qq("city":"Leeds","cc":"GB"}}],"voice":{"number":"+44.1130000000"},"email":"holder$n\@example.net"}));
}

sub _domain {
	my ($n, $holder) = @_;
	my $pair = int $PAIRS * rand()**3;

	return _object("name$n.example", '"expires_at":"' . (2100 + $n % 10) . '-01-01","domain":{"servers":['
		. join(',', map {qq({"name":"ns$_.provider$pair.net"})} 1, 2) . '],"contacts":['
		. join(',', map {qq({"role":"$_","id":"holder$holder"})} qw(registrant admin tech)) . ']}', qq(,"auth_info":"Secret-of-$n"));
}

sub generated {
	my ($domains, $contacts) = @_;
	my $registry = Test::Nginx::EPP::Registry->new(empty => 1);
	my $path = $registry->path('dump');

	srand 1;
	open my $out, '>', $path or croak "cannot write $path: $!";
	print {$out} qq({"dump":{"version":1}}\n{"config":{"zones":[{"name":"example"}]}}\n),
		(map {qq({"registrar":{"id":"$_"}}\n)} qw(ClientX ClientY)),
		map { _object($_, '"host":{}') } map { ("ns1.provider$_.net", "ns2.provider$_.net") } 0 .. $PAIRS - 1;
	print {$out} $_ <= $contacts ? _contact($_) : (), _domain($_, 1 + $_ % $contacts) for 1 .. $domains;
	print {$out} qq({"end":{}}\n);
	close $out or croak "cannot write $path: $!";

	$registry->ctl('init');

	my @cost = cost_of([ "$ENV{EPP_BUILD}/eppctl", qw(load --replace), $path ], $registry->environment);

	unlink $path;

	return $registry, @cost;
}

# Seconds, and the peak of resident memory in MB.
sub cost_of {
	my ($command, $env) = @_;
	my ($started, $peak) = (time, 0);
	my $process = Test::Nginx::EPP::Process->start($command, env => $env // {}, stdout => '/dev/null');

	while ($process->is_running) {
		$peak = $1 / 1024 if read_file('/proc/' . $process->pid . '/status') =~ /^VmHWM:\s*(\d+)/m;
		sleep 0.02;
	}

	croak "@$command failed" if $process->finish;

	return time - $started, $peak;
}

1;
