using Glo.Engine;
using Glo.Model;
using Glo.Tables;
using Npgsql;

namespace Glo.Postgres;

/// <summary>A database in PostgreSQL: in the first schema of the connection's search path.</summary>
internal sealed class PostgresPlace : StorePlace
{
    private readonly Location _location;

    public PostgresPlace(string location) => _location = Location.Parse(location);

    public PostgresPlace(NpgsqlDataSource dataSource) => _location = Location.Of(dataSource);

    public override bool IsShared => true;

    public override DatabaseAddress Address
    {
        get
        {
            string?[] names = [_location.Settings.Database, _location.Schema];
            string joined = string.Join('|', names.Where(name => !string.IsNullOrEmpty(name)));
            return new(joined.Length > 0 ? joined : null, _location.Hosts[0].Name, _location.Hosts[0].Port);
        }
    }

    public static bool IsOne(string location) => LocationText.IsOne(location);

    public override ITableStore OpenStore(GloOptions options, bool creates) => options.Key is null
        ? PostgresStore.Open(new Pool(_location, options), options, creates)
        : throw new WrongKeyException(
            "On PostgreSQL, encryption is PostgreSQL's job: encrypt its disk, and use SSL Mode=VerifyFull. "
            + "Leave out GloOptions.Key.");
}
