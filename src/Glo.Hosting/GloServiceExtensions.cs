using System.Diagnostics.CodeAnalysis;
using Glo.Hosting;
using Glo.Postgres;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Npgsql;

namespace Glo;

/// <summary>Adds Glo to an application's services.</summary>
[SuppressMessage("ApiDesign", "RS0026", Justification = "The third parameters tell the overloads apart.")]
public static class GloServiceExtensions
{
    /// <summary>
    /// Adds the <see cref="GloDatabase"/> that DB.ini names, a <see cref="GloSession"/> for each scope, and the health check
    /// <c>glo</c>. A host opens the database as it starts.
    /// </summary>
    /// <param name="services">The application's services.</param>
    /// <param name="creator">The program's schema, such as <c>MusicObjCreator.Instance</c>.</param>
    /// <param name="iniPath">The file. By default it is DB.ini in the current folder, or else beside the program.</param>
    /// <param name="configure">Changes the options that the file gave, for example to add migrations.</param>
    /// <exception cref="GloException">The services already have a database.</exception>
    public static IServiceCollection AddGlo(
        this IServiceCollection services, ObjCreator creator, string? iniPath = null, Action<GloOptions>? configure = null) =>
        Add(services, creator, _ => DatabaseSettings.FromIni(iniPath), configure);

    /// <summary>Like the overload for DB.ini, with the keys of <c>[Database]</c> in a section of the configuration.</summary>
    /// <param name="services">The application's services.</param>
    /// <param name="creator">The program's schema, such as <c>MusicObjCreator.Instance</c>.</param>
    /// <param name="section">The section, such as <c>configuration.GetSection("Glo")</c>.</param>
    /// <param name="configure">Changes the options that the section gave, for example to add migrations.</param>
    /// <exception cref="GloException">The services already have a database.</exception>
    public static IServiceCollection AddGlo(
        this IServiceCollection services, ObjCreator creator, IConfiguration section, Action<GloOptions>? configure = null)
    {
        ArgumentNullException.ThrowIfNull(section);
        return Add(services, creator, provider => DatabaseSettings.From(
            section, provider.GetService<IHostEnvironment>()?.ContentRootPath ?? Environment.CurrentDirectory), configure);
    }

    /// <summary>Like <c>AddGlo</c>, on PostgreSQL through the application's own data source.</summary>
    /// <param name="services">The application's services.</param>
    /// <param name="creator">The program's schema, such as <c>MusicObjCreator.Instance</c>.</param>
    /// <param name="dataSource">Gives the data source. By default it is the one among the services.</param>
    /// <param name="configure">Changes the default options, for example to add migrations.</param>
    /// <exception cref="GloException">The services already have a database.</exception>
    public static IServiceCollection AddGloPostgres(
        this IServiceCollection services, ObjCreator creator, Func<IServiceProvider, NpgsqlDataSource>? dataSource = null,
        Action<GloOptions>? configure = null)
    {
        dataSource ??= provider => provider.GetService<NpgsqlDataSource>() ?? throw new GloException(
            "The services have no NpgsqlDataSource. Add one, or tell AddGloPostgres where to get it.");
        return Add(services, creator, provider => new(new PostgresBackend(dataSource(provider)), new GloOptions()), configure);
    }

    private static IServiceCollection Add(
        IServiceCollection services, ObjCreator creator, Func<IServiceProvider, DatabaseSettings> read,
        Action<GloOptions>? configure)
    {
        ArgumentNullException.ThrowIfNull(services);
        ArgumentNullException.ThrowIfNull(creator);
        if (services.Any(service => service.ServiceType == typeof(GloDatabase) && !service.IsKeyedService))
        {
            throw new GloException(
                "The services already have a GloDatabase. For a second, use AddKeyedSingleton with GloIni.Open.");
        }

        services.AddLogging().AddHostedService<EarlyOpening>().AddHealthChecks().AddCheck<DatabaseHealth>("glo");
        return services.AddScoped(provider => provider.GetRequiredService<GloDatabase>().OpenSession()).AddSingleton(provider =>
        {
            var (backend, options) = read(provider);
            options.LoggerFactory = provider.GetRequiredService<ILoggerFactory>();
            configure?.Invoke(options);
            return GloDatabase.Open(backend, creator, options, CancellationToken.None);
        });
    }
}
