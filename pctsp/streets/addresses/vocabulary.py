"""The words that addresses are made of, in small letters and without accents."""


def _table(entries: str) -> dict[str, tuple[str, ...]]:
    """From entries such as `st:street,saint`."""
    return {short: tuple(full.split(",")) for short, full in (entry.split(":") for entry in entries.split())}


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# What a word may stand for, the most usual first.
ABBREVIATIONS = _table(
    # English
    "st:street,saint,sankt,sint,strasse str:strasse,street,straat,strada ave:avenue av:avenue,avenida,avinguda rd:road "
    "dr:drive,doktor,doctor,docteur drv:drive ln:lane,laan ct:court crt:court blvd:boulevard hwy:highway pkwy:parkway "
    "pky:parkway pl:place,platz,plaza,plac,plein,placa sq:square ter:terrace terr:terrace tce:terrace cir:circle "
    "cres:crescent cr:crescent,cours cl:close,calle gdns:gardens gr:grove,grande,grand,grosse gro:grove grn:green "
    "trl:trail aly:alley al:allee,alley,aleja,aleje,alameda expy:expressway fwy:freeway tpke:turnpike plz:plaza "
    "wy:way pde:parade esp:esplanade pk:park hts:heights mt:mount,mont ft:fort pt:point,petit,pont ctr:center,centre "
    "centre:center xing:crossing jr:junior gt:great upr:upper lwr:lower mlk:martinlutherking "
    "n:north,nord,norte s:south,san,sud,sur,sao e:east,est w:west no:north so:south "
    "ne:northeast nw:northwest se:southeast "
    # German and Dutch
    "g:gasse gass:gasse prof:professor,professeur bgm:buergermeister kl:kleine hl:heilige burg:burgemeester "
    "v:via,von,van,vor a:am,an d:der,den,dem,de i:im,in,1 "
    # French
    "bd:boulevard bld:boulevard bvd:boulevard boul:boulevard blv:boulevard r:rue,rua ch:chemin,chaussee che:chemin "
    "chem:chemin rte:route imp:impasse all:allee fg:faubourg fbg:faubourg prom:promenade qu:quai crs:cours "
    "pass:passage esc:escalier mte:montee,monte sent:sentier ste:sainte gal:general gen:general,generale "
    "mal:marechal pdt:president pres:president,presidente cdt:commandant col:colonel pce:prince psse:princesse "
    # Spanish, Catalan, Portuguese and Italian
    "c:calle,carrer,corso avda:avenida avd:avenida pza:plaza,piazza pso:paseo po:paseo pg:passeig ctra:carretera "
    "cra:carrera cno:camino rda:ronda trav:travessa,travesia,traverse tv:travessa pc:praca pca:praca lg:largo "
    "estr:estrada sta:santa sto:santo gral:general p:piazza,paseo,place pzza:piazza ple:piazzale vle:viale "
    "cso:corso lgo:largo vic:vicolo "
    # Polish, Czech and Russian
    "os:osiedle sw:southwest,swietego nam:namesti ул:улица пр:проспект,проезд просп:проспект пер:переулок "
    "пл:площадь наб:набережная бул:бульвар ш:шоссе "
    # Numbers
    "first:1 second:2 third:3 fourth:4 fifth:5 sixth:6 seventh:7 eighth:8 ninth:9 tenth:10 eleventh:11 twelfth:12 "
    "thirteenth:13 fourteenth:14 fifteenth:15 sixteenth:16 seventeenth:17 eighteenth:18 nineteenth:19 twentieth:20 "
    "ier:1 premier:1 ii:2 iii:3 iv:4 deux:2 trois:3 quatre:4 huit:8 onze:11 quatorze:14 "
    "eerste:1 tweede:2 derde:3 vierde:4 erste:1 zweite:2 dritte:3 "
    "and:& und:& et:&"
)
# The same for the end of a compound, as in Hauptstr. An ending of one letter counts only before a full stop.
ENDINGS = _table(
    "str:strasse,straat,straede pl:platz,plein,plads gass:gasse ln:laan gr:gracht gt:gate,gata stwg:steenweg "
    "g:gasse,gatan,gade,gata w:weg v:vaegen,vej,veien,vei k:katu,kade"
)
STREET_TYPES = _words(
    "street avenue road drive lane court boulevard highway parkway place square terrace circle crescent close gardens "
    "grove trail alley way plaza parade row walk strasse gasse weg platz allee ring damm ufer straat laan plein gracht "
    "kade rue chemin route impasse quai cours promenade passage chaussee montee calle carrer avenida avinguda paseo "
    "passeig placa camino carretera rua travessa praca largo estrada via viale piazza piazzale corso vicolo strada "
    "aleja plac улица проспект переулок площадь бульвар"
)
COMPOUND_TYPES = ("strasse", "gasse", "weg", "platz", "allee", "straat", "laan", "plein")
DIRECTIONS = _words("north south east west northeast northwest southeast southwest")
# People leave these out or add them. Polish and Czech maps leave out the word for a street.
PARTICLES = _words(
    "de du des la le les l d del dels della delle dei degli di da do dos das el los las the of ul ulica ulice"
)
LEGAL_FORMS = _words("ag gmbh kg anstalt ltd limited plc inc llc corp sa sarl sas srl spa sl bv nv")

# Beside the English names and the codes of ISO 3166, which come with the time zones.
COUNTRY_NAMES = _table(
    "us:usa,unitedstatesofamerica gb:uk,unitedkingdom,greatbritain,england,scotland,wales,northernireland "
    "de:deutschland,allemagne at:oesterreich,osterreich,autriche ch:schweiz,suisse,svizzera "
    "li:fl,fuerstentumliechtenstein,furstentumliechtenstein,principalityofliechtenstein fr:frankreich,francia "
    "mc:principautedemonaco,principalityofmonaco it:italia,italien,italie es:espana,spanien,espagne "
    "nl:nederland,thenetherlands,holland,niederlande be:belgie,belgique,belgien lu:luxemburg pl:polska,polen "
    "cz:cesko,czechia,ceskarepublika dk:danmark se:sverige no:norge fi:suomi br:brasil hu:magyarorszag ru:россия"
)
# Those of the United States, Canada and Australia, where an address names its state.
STATES = _table(
    "al:alabama ak:alaska az:arizona ar:arkansas ca:california co:colorado ct:connecticut de:delaware "
    "dc:districtofcolumbia fl:florida ga:georgia hi:hawaii id:idaho il:illinois in:indiana ia:iowa ks:kansas "
    "ky:kentucky la:louisiana me:maine md:maryland ma:massachusetts mi:michigan mn:minnesota ms:mississippi "
    "mo:missouri mt:montana ne:nebraska nv:nevada nh:newhampshire nj:newjersey nm:newmexico ny:newyork "
    "nc:northcarolina nd:northdakota oh:ohio ok:oklahoma or:oregon pa:pennsylvania ri:rhodeisland sc:southcarolina "
    "sd:southdakota tn:tennessee tx:texas ut:utah vt:vermont va:virginia wa:washington,westernaustralia "
    "wv:westvirginia wi:wisconsin wy:wyoming ab:alberta bc:britishcolumbia mb:manitoba nb:newbrunswick "
    "nl:newfoundlandandlabrador ns:novascotia on:ontario pe:princeedwardisland qc:quebec sk:saskatchewan "
    "nsw:newsouthwales vic:victoria qld:queensland sa:southaustralia tas:tasmania nt:northernterritory "
    "act:australiancapitalterritory"
)
STATE_KEYS = frozenset(STATES).union(*STATES.values())
