using Glo.Generators.Tests.Support;

namespace Glo.Generators.Tests;

/// <summary>A program stores a subclass. Its next version has that class in an assembly of its own.</summary>
[Parallelizable(ParallelScope.All)]
public class MovedSubclassTests
{
    private const string Zoo = """[assembly: GloSchema("Zoo")]""";
    private const string Animal = "[Persistent] public partial class Animal { public int Legs; }";
    private const string Dog = "[Persistent] public partial class Dog : Animal { public int Tricks; }";
    private const string Keeper = "[Persistent] public partial class Keeper { public Animal? Pet; }";

    [TestCase("", "")]
    [TestCase("", Zoo)]
    [TestCase("", """[assembly: GloSchema("Kennel")]""")]
    [TestCase(Keeper, "")]
    [TestCase(Keeper, Zoo)]
    public void OpenFindsASubclassInAReferencedAssembly(string ownClasses, string schemaOfDogs)
    {
        var core = Project("Core", [Zoo, Animal]);
        var dogs = Project("Dogs", [schemaOfDogs, Dog], core);
        var program = Project("Program", [ownClasses == "" ? "" : Zoo, ownClasses, AfterStoringADog(ownClasses, """
            foreach (string path in new[] { folder, folder + "/../new" })
            {
                using var db = GloDatabase.Open(path, ZooObjCreator.Instance);
                using var session = db.OpenSession();
                session.Store(new Dog { Tricks = 8 });
                Assert.That(session.All<Animal>().AsEnumerable().Select(animal => ((Dog)animal).Tricks),
                    Is.EqualTo(path == folder ? new[] { 7, 8 } : [8]));
                db.Check();
            }
            """)], core, dogs);

        Scenario.Run(core, dogs, program.AssertClean());
    }

    [Test]
    public void OpenNamesTheAssemblyOfAClassThatTheSchemaDoesNotTakeIn()
    {
        var core = Project("Core", [Zoo, Animal]);
        var program = Project("Program", [Dog, AfterStoringADog("", """
            Assert.That(() => GloDatabase.Open(folder, ZooObjCreator.Instance), Throws.TypeOf<SchemaMismatchException>()
                .With.Message.Contains("has a class Dog").And.Message.Not.Contains("Discard"));
            using var db = GloDatabase.Open(folder, ProgramObjCreator.Instance);
            Assert.That(db.OpenSession().All<Dog>().Single().Tricks, Is.EqualTo(7));
            """)], core);

        Scenario.Run(core, program.AssertClean());
    }

    [Test]
    public void OpenSaysThatAMissingSubclassMayNeedAReference()
    {
        string scenario = AfterStoringADog("", """
            Assert.That(() => GloDatabase.Open(folder, ZooObjCreator.Instance), Throws.TypeOf<SchemaMismatchException>()
                .With.Message.Contains("reference the assembly to which a subclass has moved"));
            """);

        // Other tests tell this process of assemblies that have a Dog.
        var program = Project("Program", [Zoo, Animal, scenario.Replace("Dog", "Wolf", StringComparison.Ordinal)]);

        Scenario.Run(program.AssertClean());
    }

    [Test]
    public void ASubclassWhoseNameIsTakenStaysOutOfTheSchema()
    {
        var core = Project("Core", [Zoo, Animal]);
        var dogs = Project("Dogs", [Dog], core);

        var program = Project("Test", [Keeper, "namespace Toys { [Persistent] public partial class Dog; }"], core, dogs);

        Assert.That(program.AssertClean().Schema(), Does.Contain("[Class.Dog]").And.Not.Contain("Tricks"));
    }

    private static Build Project(string name, string[] sources, params Build[] references) =>
        new TestProject(sources) { Name = name, References = [.. references.Select(build => build.AsReferenceAssembly())] }
            .Build();

    private static string InEarlierSchema(string classes) =>
        classes.Replace("[Persistent]", "[Persistent(Schema = \"Earlier\")]", StringComparison.Ordinal);

    /// <summary>A scenario that first fills the database as the earlier version did, with all classes in one schema.</summary>
    private static string AfterStoringADog(string ownClasses, string statements) => $$"""
        using NUnit.Framework;

        public static class Scenario
        {
            public static void Run(string folder)
            {
                using (var earlier = GloDatabase.Open(folder, EarlierObjCreator.Instance))
                {
                    earlier.OpenSession().Store(new Earlier.Dog { Tricks = 7 });
                }

                {{statements}}
            }
        }

        namespace Earlier
        {
            {{InEarlierSchema(Animal + Dog + ownClasses)}}
        }
        """;
}
