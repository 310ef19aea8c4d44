package ICANN;

# A registry set up as docs/operators/gtld.md says, in each of the forms that an operator can declare to
# ICANN, and the data that several of the cases in t/icann/ share.

use strict;
use warnings;

use parent 'Harness';

use Exporter qw(import);
use Test::More;

use SecDNS qw(ds_data key_data secdns_create);
use Test::Nginx::EPP::Frame qw(:all);

our @EXPORT_OK = qw(accepted bad_addresses bad_periods each_form host_attribute refused reserved_statuses);
our %EXPORT_TAGS = (all => \@EXPORT_OK);

my %FORMS = (
	hosts => [qw(objects attributes)],
	data  => [qw(minimum maximum per-registrar)],
);

# Runs the cases against each form, or against those with the given "hosts" or "data".
sub each_form {
	my ($only, $cases) = @_;
	my %forms = (%FORMS, %$only);
	my $n = 0;

	for my $hosts (@{ $forms{hosts} }) {
		for my $data (@{ $forms{data} }) {
			my $dnssec = $n++ % 2 ? 'key' : 'ds';

			subtest "host $hosts, $data data, $dnssec interface" => sub {
				my $t = ICANN->start(hosts => $hosts, data => $data, dnssec => $dnssec);

				$cases->($t, map { $t->session($_) } qw(ClientX ClientY));
				$t->finish;
			};
		}
	}

	return done_testing();
}

sub tld { return 'zz--main-1234' }

sub start {
	my ($class, %form) = @_;
	my $thin = $form{data} eq 'minimum';
	my $self = $class->new(
		id         => 'ICANNRST',
		sandbox    => 0,
		settings   => [ 'secure-authinfo=on', 'launch=on', "host-model=$form{hosts}", "secdns-interface=$form{dnssec}",
			$thin ? 'contact-objects=off' : () ],
		zones      => [ [ tld(), $thin ? 'contacts=forbidden' : 'contacts=required' ] ],
		directives => 'ssl_ciphers ECDHE+AESGCM; epp_login_delay 0;',
	);

	$self->{form} = \%form;
	$self->ctl(qw(registrar set ClientY contacts=forbidden)) if $form{data} eq 'per-registrar';

	return $self->run;
}

sub has_hosts    { my ($self) = @_; return $self->{form}{hosts} eq 'objects' }
sub has_contacts { my ($self) = @_; return $self->{form}{data} ne 'minimum' }

sub session {
	my ($self, $id, %options) = @_;
	my $client = $self->SUPER::session($id, %options);

	$self->{ids}{$client} = $id;

	return $client;
}

sub id_of { my ($self, $client) = @_; return $self->{ids}{$client} }

sub is_thick {
	my ($self, $client) = @_;

	return $self->{form}{data} eq 'maximum' || ($self->has_contacts && $self->id_of($client) eq 'ClientX');
}

# ---- Verdicts: most cases ask for no particular code, but 2400 is never a refusal ----

sub accepted {
	my ($response, $name) = @_;
	local $Test::Builder::Level = $Test::Builder::Level + 1;

	ok($response->code == 1000 || $response->code == 1001, $name) or diag($response->xml);

	return $response;
}

sub refused {
	my ($response, $name) = @_;
	local $Test::Builder::Level = $Test::Builder::Level + 1;

	ok($response->code >= 2000 && $response->code < 2400, "refuses $name") or diag($response->xml);

	return $response;
}

# ---- Data ----

sub label { my ($self) = @_; return 'Rst' . ++$self->{labels} }

sub new_contact {
	my ($self, $client) = @_;
	my $id = $self->label;

	$client->contact(create => $id, contact_data(password => ''))->expect(1000);

	return $id;
}

# An external name server, which exists as an object where there are any.
sub new_server {
	my ($self, $client) = @_;
	my $name = lc 'ns1.' . $self->label . '.icann';

	$client->host(create => $name)->expect(1000) if $self->has_hosts;

	return $name;
}

# A name, then pairs of a family and an address.
sub host_attribute {
	my ($name, @addresses) = @_;

	return element('domain:ns', element('domain:hostAttr', element('domain:hostName', $name),
		map { element('domain:hostAddr', { ip => $_->[0] }, $_->[1]) } @addresses));
}

sub _servers_as {
	my ($objects, @names) = @_;

	return name_servers(@names) if $objects;
	return element('domain:ns', map { element('domain:hostAttr', element('domain:hostName', $_)) } @names);
}

sub servers            { my ($self, @names) = @_; return _servers_as($self->has_hosts, @names) }
sub undeclared_servers { my ($self, @names) = @_; return _servers_as(!$self->has_hosts, @names) }

sub dnssec {
	my ($self, %fields) = @_;

	return $self->{form}{dnssec} eq 'ds' ? ds_data(%fields) : key_data(%fields);
}

# Pairs of a field and a value.
sub bad_dnssec {
	my ($self) = @_;
	my @numbers = ('', -1, 'A');
	my %bad = $self->{form}{dnssec} eq 'ds'
		? (keyTag => [''], digestType => [ @numbers, 255 ], digest => [ '', 'ABC', 'XY' x 32, 'AB' x 16 ])
		: (flags => [ @numbers, 1, 256 ], protocol => [ @numbers, 1, 256 ],
			pubKey => [ '', 'This is not base64, is it?' ]);
	my @pairs;

	$bad{alg} = [ @numbers, 123 ];

	for my $field (sort keys %bad) {
		push @pairs, map { [ $field, $_ ] } @{ $bad{$field} };
	}

	return @pairs;
}

sub bad_addresses {
	return ((map { [ v4 => $_ ] } '', qw(2602:800:900e:1257::1 208.77.190 a.b.c.d 256.1.1.1 1.2.3.4.5 127.0.0.1)),
		(map { [ v6 => $_ ] } '', qw(208.77.190.193 :: ::1 ::X NOT::HEX::)), [ v5 => '208.77.190.193' ]);
}

sub bad_periods { return ([ 11, 'y' ], [ -1, 'y' ], [ 1.5, 'y' ], [ 1, 'x' ]) }

# Those that no registrar may set on any object.
sub reserved_statuses {
	return qw(linked ok pendingCreate pendingDelete pendingTransfer pendingUpdate serverDeleteProhibited
		serverUpdateProhibited invented);
}

# A valid create for the account, but for the parts that are given.
sub create_domain {
	my ($self, $client, %given) = @_;
	my $registrant = exists $given{registrant} ? $given{registrant}
		: $self->is_thick($client) ? $self->new_contact($client) : undef;

	return $client->domain(create => $given{name} // $self->label . '.' . tld(), $given{period} // period(1),
		$given{servers} // $self->servers(map { $self->new_server($client) } 1, 2),
		defined $registrant ? element('domain:registrant', $registrant) : (),
		auth_info(domain => $given{password} // ''),
		{ extension => secdns_create($given{dnssec} // $self->dnssec)->{extension} . ($given{extension} // '') });
}

sub new_domain {
	my ($self, $client, %given) = @_;

	return $self->create_domain($client, %given)->expect(1000)->text('domain:name');
}

# The date of a response's <exDate>, so many years later.
sub years_after {
	my ($self, $response, $years) = @_;
	my ($year, $rest) = $response->text('domain:exDate') =~ /^(\d+)(.*)/;

	return ($year + $years) . ($years % 4 ? $rest =~ s/^-02-29/-02-28/r : $rest);
}

1;
