package Launch;

# A Trademark Clearinghouse of the tests' own, with its CA, lists, marks and notices; and the
# elements of RFC 8334.

use strict;
use warnings;

use Carp qw(croak);
use Compress::Zlib qw(crc32);
use Digest::SHA qw(sha256);
use Exporter qw(import);
use File::Temp;
use MIME::Base64 qw(encode_base64);
use POSIX qw(strftime);
use XML::LibXML;

use Test::Nginx::EPP::Frame qw(auth_info element namespaces);
use Test::Nginx::EPP::Process qw(capture read_file write_file);

our @EXPORT_OK = qw(DAY application claim_key encoded launch launch_create notice time_text);
our %EXPORT_TAGS = (all => \@EXPORT_OK);

my %NS = namespaces();
my $DSIG = 'http://www.w3.org/2000/09/xmldsig#';
my $C14N = 'http://www.w3.org/2001/10/xml-exc-c14n#';

sub DAY { return 86_400 }

sub time_text { my ($time) = @_; return strftime('%Y-%m-%dT%H:%M:%S.0Z', gmtime $time) }
sub claim_key { my ($label) = @_; return "2030010100/1/2/3/Key-$label" }
sub encoded   { my ($mark) = @_; return element('smd:encodedSignedMark', encode_base64($mark)) }

# A phase is its name, or that and the name of a sub-phase.
sub launch {
	my ($verb, $phase, @rest) = @_;
	my @attributes = ref $rest[0] ? shift @rest : ();
	my ($name, $sub) = ref $phase ? @$phase : $phase;

	return element("launch:$verb", @attributes,
		defined $name ? element('launch:phase', $sub ? { name => $sub } : (), $name) : (), @rest);
}

sub launch_create {
	my ($session, $name, @launch) = @_;

	return $session->domain(create => $name, auth_info('domain'), { extension => launch(create => @launch) });
}

# The last argument of an info, an update or a delete.
sub application {
	my ($verb, $phase, $id, @attributes) = @_;

	return { extension => launch($verb, $phase, @attributes, element('launch:applicationID', $id)) };
}

sub notice {
	my ($label, %given) = @_;
	my ($until, $serial) = ($given{until} // time + DAY, '0000000000000000042');

	return element('launch:notice',
		element('launch:noticeID', $given{validator} ? { validatorID => $given{validator} } : (),
			$given{id} // sprintf '%08x%s', crc32("$label$until$serial"), $serial),
		element('launch:notAfter', time_text($until)),
		element('launch:acceptedDate', time_text($given{accepted} // time - 60)));
}

# ---- The clearinghouse. Its validators are "good", "revoked", "brief" (for a day) and "stranger". ----

sub new {
	my ($class) = @_;
	my $self = bless { dir => File::Temp->newdir('epp-tmch-XXXXXX', TMPDIR => 1), serial => 0 }, $class;
	my %validators = (good => [ ca => 3000, 1 ], revoked => [ ca => 3000, 2 ], brief => [ ca => 1, 3 ],
		stranger => [ other => 3000, 1 ]);

	# The two have one name, so only the signature tells them apart.
	_openssl(qw(req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 3650 -subj /CN=Clearinghouse),
		-keyout => $self->path("$_.key"), -out => $self->path($_)) for qw(ca other);
	_openssl(qw(genrsa -out), $self->path('key'), 2048);

	for my $name (keys %validators) {
		my ($ca, $days, $serial) = @{ $validators{$name} };

		_openssl(qw(req -x509 -addext basicConstraints=CA:FALSE), -subj => "/CN=$name", -key => $self->path('key'),
			-CA => $self->path($ca), -CAkey => $self->path("$ca.key"), -days => $days, -set_serial => $serial,
			-out => $self->path($name));
	}

	write_file($self->path('index'), "R\t490101000000Z\t200101000000Z\t02\tunknown\t/CN=revoked\n");
	write_file($self->path('conf'), "[ca]\ndefault_ca=own\n[own]\ndefault_md=sha256\ndatabase=" . $self->path('index'));
	_openssl(qw(ca -gencrl -crldays 7), -config => $self->path('conf'), -cert => $self->path('ca'),
		-keyfile => $self->path('ca.key'), -out => $self->path('crl'));

	return $self;
}

sub path { my ($self, $name) = @_; return "$self->{dir}/$name" }

sub _openssl {
	my (@words) = @_;
	my $done = capture([ 'openssl', @words ]);

	croak "openssl failed: $done->{stderr}" if $done->{status};

	return;
}

sub _list {
	my ($self, $name, $header, @lines) = @_;

	return write_file($self->path($name), join '', map {"$_\n"} '1,' . time_text(time), $header, @lines);
}

# A label that starts with "recent" has just been put on the list.
sub dnl {
	my ($self, @labels) = @_;

	return $self->_list(dnl => 'DNL,lookup-key,insertion-datetime',
		map { join ',', $_, claim_key($_), time_text(/^recent/ ? time - 60 : time - 9 * DAY) } @labels);
}

sub smdrl {
	my ($self, @ids) = @_;

	return $self->_list(smdrl => 'smd-id,insertion-datetime', map { "$_," . time_text(time) } @ids);
}

# Gives a repository all four files. The mark "666-1" is revoked.
sub load_into {
	my ($self, $t, @labels) = @_;

	$t->ctl(qw(tmch load), $_, $self->path($_)) for qw(ca crl);
	$t->ctl(qw(tmch load smdrl), $self->smdrl('666-1'));
	$t->ctl(qw(tmch load dnl), $self->dnl(@labels));

	return $self;
}

sub _canonical { my ($xml) = @_; return XML::LibXML->load_xml(string => $xml)->toStringEC14N }

sub _reference {
	my ($uri, $xml, @transforms) = @_;

	utf8::encode(my $bytes = _canonical($xml));

	return element('ds:Reference', { URI => $uri },
		element('ds:Transforms', map { element('ds:Transform', { Algorithm => $_ }) } @transforms, $C14N),
		element('ds:DigestMethod', { Algorithm => 'http://www.w3.org/2001/04/xmlenc#sha256' }),
		element('ds:DigestValue', encode_base64(sha256($bytes), '')));
}

# An <smd:signedMark> in UTF-8, with white space that a careless reader would trim.
sub mark {
	my ($self, $labels, %given) = @_;
	my $content = join "\n  ", '', element('smd:id', $given{id} // ++$self->{serial} . '-1'),
		element('smd:issuerInfo', { issuerID => 1 }, element('smd:org', 'Validator'), element('smd:email', 'v@example.net')),
		element('smd:notBefore', time_text($given{from} // time - DAY)),
		element('smd:notAfter', time_text($given{until} // time + 900 * DAY)),
		element('mark:mark', { 'xmlns:mark' => $NS{mark} }, element('mark:trademark', element('mark:id', '1-1'),
			element('mark:markName', " Caf\xc3\xa9 &amp; Co&#13;\n"),
			element('mark:holder', element('mark:addr', element('mark:street', 'Main Street 1 '),
				element('mark:city', 'Delft'), element('mark:cc', 'NL'))),
			element('mark:jurisdiction', 'NL'), (map { element('mark:label', $_) } ref $labels ? @$labels : $labels),
			element('mark:goodsAndServices', 'Coffee'), element('mark:regNum', 7),
			element('mark:regDate', '2020-01-01T00:00:00Z'))), '';
	my $whole = sub { element('smd:signedMark', { 'xmlns:smd' => $NS{smd}, id => '_mark' }, $content, @_) };
	my $key_info = element('ds:KeyInfo', { 'xmlns:ds' => $DSIG, Id => '_key' }, element('ds:X509Data',
		element('ds:X509Certificate', read_file($self->path($given{validator} // 'good')) =~ s/-----.*\n//gr)));
	my $signed_info = element('ds:SignedInfo', { 'xmlns:ds' => $DSIG },
		element('ds:CanonicalizationMethod', { Algorithm => $C14N }),
		element('ds:SignatureMethod', { Algorithm => 'http://www.w3.org/2001/04/xmldsig-more#rsa-sha256' }),
		$given{only_key} ? () : _reference($given{uri} // '#_mark', $whole->(), "${DSIG}enveloped-signature"),
		_reference('#_key', $key_info));

	_openssl(qw(dgst -sha256), -sign => $self->path('key'), -out => $self->path('signature'),
		write_file($self->path('signed'), _canonical($signed_info)));

	return $whole->(element('ds:Signature', { 'xmlns:ds' => $DSIG }, $signed_info,
		element('ds:SignatureValue', encode_base64(read_file($self->path('signature'))) =~ s/\n/&#13;\n/gr), $key_info));
}

1;
