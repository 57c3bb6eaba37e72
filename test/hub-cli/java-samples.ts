// Small Java projects of the kinds that `migrate` reads.
import type { Files } from '../support/command.js'

export const portletXml = (...portlets: string[]) => `<portlet-app>\n${portlets.join('\n')}\n</portlet-app>`
export const portlet = (name: string, body = '') => `<portlet><portlet-name>${name}</portlet-name>${body}</portlet>`
export const inFolder = (folder: string, files: Files): Files =>
  Object.fromEntries(Object.entries(files).map(([path, content]) => [`${folder}/${path}`, content]))

const template = (path: string) => `<init-param><name>view-template</name><value>${path}</value></init-param>`

export const LIFERAY: Files = {
  'docroot/WEB-INF/portlet.xml': portletXml(
    portlet(
      'menu',
      `<portlet-class>test.MenuPortlet</portlet-class>${template('/menu/view.jsp')}<security-role-ref><role-name>boss</role-name></security-role-ref>`,
    ),
    portlet('1', template('/orders/view.jsp')),
  ),
  'docroot/WEB-INF/liferay-portlet.xml': `<liferay-portlet-app><portlet><portlet-name>menu</portlet-name>
    <configuration-action-class>test.Settings</configuration-action-class>
    <control-panel-entry-category>content</control-panel-entry-category>
    <header-portlet-css>/css/menu.css</header-portlet-css><header-portlet-css>/css/missing.css</header-portlet-css>
    <footer-portlet-javascript>/js/empty.js</footer-portlet-javascript><css-class-wrapper>lunch</css-class-wrapper></portlet>
    <role-mapper><role-name>boss</role-name><role-link>Power User</role-link></role-mapper></liferay-portlet-app>`,
  'docroot/WEB-INF/liferay-display.xml':
    '<display><category name="category.food"><portlet id="menu"/></category><category name="category.hidden"><portlet id="1"/></category></display>',
  'docroot/WEB-INF/web.xml':
    '<web-app><security-constraint><web-resource-collection><url-pattern>/staff/*</url-pattern></web-resource-collection><auth-constraint/></security-constraint></web-app>',
  'docroot/WEB-INF/src/content/Language.properties': 'javax.portlet.title.menu=Lunch\ncategory.food=Food',
  'docroot/WEB-INF/src/content/Language_de.properties': Buffer.from('javax.portlet.title.menu=Menü', 'latin1'),
  'docroot/WEB-INF/src/jdbc.properties': 'password=hunter2',
  'docroot/WEB-INF/src/test/Base.java':
    'package test; public class Base extends MVCPortlet {\n public void serveResource(ResourceRequest a, ResourceResponse b) {} }',
  'docroot/WEB-INF/src/test/MenuPortlet.java': `package test;
    public class MenuPortlet extends Base {
      public void order(ActionRequest request, ActionResponse response) { DishLocalServiceUtil.add(); }
      @RolesAllowed("boss") @ProcessAction(name = "wipe") public void clear(ActionRequest a, ActionResponse b) {}
      private void helper(ActionRequest request, ActionResponse response) {}
      // public void old(ActionRequest request, ActionResponse response) {}
    }`,
  'docroot/menu/view.jsp': `<portlet:actionURL var="cancelUrl" name="cancel"/>
    <a href="<%= cancelUrl %>">Cancel</a>
    <input name="<portlet:namespace/>dish"> <aui:form>
    <portlet:renderURL><portlet:param name="mvcPath" value="/menu/edit.jsp"/></portlet:renderURL>
    <%-- <portlet:actionURL name="commented"/> --%> <portlet:actionURL name="<%= a > b ? "x" : "y" %>"/>`,
  'docroot/menu/edit.jsp': '<portlet:resourceURL id="export"/>',
  'docroot/orders/view.jsp':
    '<portlet:actionURL><portlet:param name="javax.portlet.action" value="pay"/></portlet:actionURL>',
  'docroot/css/menu.css': '.lunch p { color: green }',
  'docroot/js/empty.js': '\n',
  'docroot/staff/plan.png': 'hunter2',
  'docroot/settings.json': 'hunter2',
  'docroot/WEB-INF/secret.js': 'hunter2',
  'docroot/META-INF/secret.js': 'hunter2',
}

export const OSGI: Files = {
  'api/bnd.bnd': '',
  'api/src/main/java/a/Keys.java':
    'package a; public interface Keys { String BASE = "a_"; String NEWS = BASE + "News"; }',
  'web/bnd.bnd': '',
  'web/src/main/java/b/News.java': `package b; import a.Keys;
    @Component(property = { "javax.portlet.name=" + Keys.NEWS, // the name
      "javax.portlet.portlet-mode=text/html;view,help", "javax.portlet.init-param.view-template=/view.jsp",
      "javax.portlet.supported-processing-event=posted;urn:news", "javax.portlet.supported-public-render-parameter=tag",
      "com.liferay.portlet.display-category=category.sample", "javax.portlet.display-name=News & \\u00e9" }, service = Portlet.class)
    public class News extends MVCPortlet {}`,
  'web/src/main/java/b/Nameless.java':
    'package b; @Component(service = { javax.portlet.Portlet.class }) public class Nameless extends GenericPortlet {}',
  'web/src/main/java/b/Panel.java': `package b; import static a.Keys.NEWS; @Component(property = "panel.category.key=" + Other.KEY, service = PanelApp.class)
    public class Panel extends BasePanelApp { public String getPortletId() { return NEWS; } }`,
  'web/src/main/resources/META-INF/resources/view.jsp': '',
  'web/src/main/resources/META-INF/resources/logo.png': 'png',
  'web/src/test/java/b/Tested.java': '@Component(service = Portlet.class) class Tested {}',
  'web/build/generated/Built.java': '@Component(service = Portlet.class) class Built {}',
  'hook/src/main/java/c/Save.java': `package c; @Component(property = { "javax.portlet.name=" + a.Keys.NEWS, "mvc.command.name=/news/save" }, service = MVCActionCommand.class)
    public class Save extends BaseMVCActionCommand {
      protected void doProcessAction(ActionRequest a, ActionResponse b) {} }`,
}

export const ANNOTATED: Files = {
  'pom.xml': '<project/>',
  'src/main/java/Cart.java': `@PortletConfiguration(portletName = "cart", title = { @LocaleString("Cart"), @LocaleString(locale = "fr", value = "Panier") },
      prefs = @Preference(name = "size", values = { "5" }, isReadOnly = true), supports = @Supports(portletModes = "edit"))
    public class Cart {
      @RenderMethod(portletNames = { "cart", "bean" }) public String view() { return ""; }
      @ActionMethod(portletName = "cart", actionName = "add") public void add(ActionRequest a, ActionResponse b) {}
      @EventMethod(portletName = "bean", processingEvents = @PortletQName(namespaceURI = "urn:shop", localPart = "added")) public void on() {}
    }`,
  'target/site/WEB-INF/portlet.xml': portletXml(portlet('built')),
}

export const SPRING: Files = {
  'src/main/webapp/WEB-INF/portlet.xml': portletXml(
    portlet(
      'jobs',
      '<portlet-class>org.springframework.web.portlet.DispatcherPortlet</portlet-class><supports><portlet-mode>edit</portlet-mode></supports>',
    ),
  ),
  'src/main/java/Jobs.java': `@Controller @RequestMapping("VIEW") public class Jobs {
      @RenderMapping public String list() { return "list"; }
      @RenderMapping(params = "page=new") public String create() { return "form"; }
      @PreAuthorize("hasRole('hr')") @ActionMapping(params = "action=hire") public void hire() {}
      @ResourceMapping("cv") public void cv() {} }`,
}

/** It would end a string, a template, a comment and a tag. */
export const NASTY = `'"\`\${process.exit(9)}*/ </script><b>\\ \u2028 import.meta.resolve('./x.css') /../`
const nastyXml = NASTY.replaceAll('<', '&lt;')

export const HOSTILE: Files = {
  'WEB-INF/portlet.xml': portletXml(
    portlet(
      nastyXml,
      `<portlet-info><title>${nastyXml}</title></portlet-info><portlet-preferences><preference><name>__proto__</name><value>${nastyXml}</value></preference></portlet-preferences>`,
    ),
    ...['__proto__', 'define', 'Define', 'class', '日本', '中国', 'trialAccount'].map((name) =>
      portlet(name, '<supports><portlet-mode>__proto__</portlet-mode></supports>'),
    ),
  ),
}
