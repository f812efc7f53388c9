using System.Diagnostics;
using System.Diagnostics.Metrics;
using Glo.Common;
using Glo.Tests.Schema;
using Glo.Tests.Server;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Glo.Tests.Hosting;

internal sealed class ServiceTests : ServerFixture
{
    [Test]
    public async Task EachScopeHasASessionOfItsOwnThatEndsWithIt()
    {
        File.WriteAllText(Folder.File("DB.ini"), "[Database]\nLocation=data");
        using var log = new RecordingLogger();
        using var host = HostWith(
            services => services.AddSingleton<ILoggerFactory>(log).AddGlo(TestObjCreator.Instance, Folder.File("DB.ini")));
        await host.StartAsync();
        GloSession first;
        using (var scope = host.Services.CreateScope())
        {
            first = scope.ServiceProvider.GetRequiredService<GloSession>();
            await scope.ServiceProvider.GetRequiredService<GloSession>().StoreAsync(new Account());
            Assert.That(scope.ServiceProvider.GetRequiredService<GloSession>(), Is.SameAs(first));
        }

        await using var next = host.Services.CreateAsyncScope();
        Assert.That(await next.ServiceProvider.GetRequiredService<GloSession>().All<Account>().CountAsync(), Is.EqualTo(1));
        Assert.That(() => first.All<Account>().Count(), Fails<GloException>("closed"));
        Assert.That(Enumerable.Range(0, 5)
            .Any(_ => log.Messages.Take().Contains("Opened the database, with schema Test", StringComparison.Ordinal)));
    }

    [Test]
    public async Task TheHealthCheckFollowsTheServer()
    {
        var server = Start();
        using var host = HostWith(
            services => services.AddGlo(TestObjCreator.Instance, Section(("Location", server.Url), ("Token", TestServer.Token))));
        var health = host.Services.GetRequiredService<HealthCheckService>();
        Assert.That((await health.CheckHealthAsync()).Status, Is.EqualTo(HealthStatus.Healthy));

        server.Dispose();
        var entry = (await health.CheckHealthAsync()).Entries["glo"];
        Assert.That(entry.Status, Is.EqualTo(HealthStatus.Unhealthy));
        Assert.That(entry.Description, Does.Contain("cannot be reached"));
    }

    [Test]
    public void AWrongKeyInTheConfigurationFailsTheStart()
    {
        using var host = HostWith(
            services => services.AddGlo(TestObjCreator.Instance, Section(("Location", Folder.Path), ("CacheSize", "1"))));

        Assert.That(() => host.StartAsync(),
            Fails<GloException>("at Glo:CacheSize: CacheSize is no key of [Glo]. Did you mean CacheSizeMB?"));
    }

    [Test]
    public void CallsShowInMetricsAndTraces()
    {
        List<string> measured = [], spans = [];
        using var trace = new Activity("test").Start();
        using var meters = new MeterListener();
        meters.EnableMeasurementEvents(Telemetry.OfSessions.Duration);
        meters.EnableMeasurementEvents(Telemetry.OfSessions.Sessions);
        meters.SetMeasurementEventCallback<double>(
            (each, _, tags, _) => Note(measured, $"{each.Name} {string.Join(' ', tags.ToArray().Select(tag => tag.Value))}"));
        meters.SetMeasurementEventCallback<long>((each, change, _, _) => Note(measured, $"{each.Name} {change}"));
        using var traces = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "Glo",
            Sample = (ref span) => span.TraceId == trace.TraceId ? ActivitySamplingResult.AllData : ActivitySamplingResult.None,
            ActivityStopped = span => Note(spans, $"{span.OperationName} {span.Status}"),
        };
        ActivitySource.AddActivityListener(traces);

        using (var session = Own(GloDatabase.Open(Folder.Path, FirstObjCreator.Instance)).OpenSession())
        {
            var person = new First.Person { Name = "Ada" };
            session.Store(person);
            session.Delete(person);
            Assert.Throws<ObjectDeletedException>(() => session.Store(person));
        }

        Assert.That(spans, Is.EqualTo((string[])["commit Unset", "store Unset", "delete Unset", "store Error"]));
        Assert.That(measured, Is.SupersetOf((string[])
            ["glo.sessions 1", "glo.operation.duration store", "glo.operation.duration store Glo.ObjectDeletedException",
                "glo.sessions -1"]));

        // Listeners hear the whole process, in which other tests run.
        void Note(List<string> into, string what)
        {
            if (Activity.Current?.TraceId == trace.TraceId)
            {
                into.Add(what);
            }
        }
    }

    private static IConfigurationSection Section(params (string Key, string Value)[] settings) => new ConfigurationBuilder()
        .AddInMemoryCollection(settings.ToDictionary(each => $"Glo:{each.Key}", string? (each) => each.Value)).Build()
        .GetSection("Glo");

    private static IHost HostWith(Action<IServiceCollection> configure)
    {
        var builder = Host.CreateEmptyApplicationBuilder(null);
        configure(builder.Services);
        return builder.Build();
    }
}
